import { BrowserWindow, dialog, nativeTheme, session, type WebContents } from 'electron';

/** The one permission that the page gets: nobody touches the keyboard while tuning. */
const KEEP_AWAKE = 'screen-wake-lock';

const withoutFragment = (url: string): string => url.split('#')[0];

/** The page may reload itself. It goes nowhere else, and opens nothing. */
export function confine(contents: WebContents): void {
  contents.on('will-navigate', (event) => {
    if (withoutFragment(event.url) !== withoutFragment(contents.getURL())) event.preventDefault();
  });
  contents.on('will-redirect', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
}

export async function openWindow(url: string): Promise<BrowserWindow> {
  // Without "persist:" a session lives in memory, so the address and its token never reach the disk.
  const pageSession = session.fromPartition('bench');
  pageSession.setPermissionRequestHandler((_contents, permission, grant) => grant(permission === KEEP_AWAKE));
  pageSession.setPermissionCheckHandler((_contents, permission) => permission === KEEP_AWAKE);
  pageSession.setDevicePermissionHandler(() => false);
  // The spell checker would download dictionaries.
  pageSession.setSpellCheckerEnabled(false);

  const window = new BrowserWindow({
    title: 'Notchbench',
    width: 1366,
    height: 768,
    minWidth: 960,
    minHeight: 600,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#0c1015' : '#e9edf2',
    autoHideMenuBar: true,
    webPreferences: {
      session: pageSession,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
      // The tone must follow the needle while another window is in front.
      backgroundThrottling: false,
    },
  });
  window.maximize();
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'clean-exit' || window.isDestroyed()) return;
    dialog.showErrorBox('The page stopped', `It will be loaded again, and the log is safe (${reason}).`);
    window.reload();
  });
  // Loading also fails when the window is closed meanwhile, which is no fault.
  await window.loadURL(url).catch((error: unknown) => window.isDestroyed() || Promise.reject(error));
  return window;
}
