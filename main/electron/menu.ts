import { app, dialog, Menu, type MenuItemConstructorOptions } from 'electron';
import { CAPTURE_EXTENSIONS } from '../../app/bench/replay/file-names.ts';

type Replay = (paths: string[]) => void;

async function choose(replay: Replay, kind: 'openFile' | 'openDirectory'): Promise<void> {
  const { filePaths } = await dialog.showOpenDialog({
    properties: [kind, 'multiSelections'],
    filters: [
      { name: 'Captures', extensions: CAPTURE_EXTENSIONS },
      { name: 'All files', extensions: ['*'] },
    ],
  });
  if (filePaths.length > 0) replay(filePaths);
}

export function installMenu(replay: Replay): void {
  const onMac = process.platform === 'darwin';
  const separator = { type: 'separator' } as const;
  const only = (condition: boolean, item: MenuItemConstructorOptions): MenuItemConstructorOptions[] =>
    condition ? [item] : [];
  app.setAboutPanelOptions({ applicationName: 'Notchbench', applicationVersion: app.getVersion() });
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...only(onMac, { role: 'appMenu' }),
      {
        label: '&File',
        submenu: [
          { label: 'Replay Files…', accelerator: 'CmdOrCtrl+O', click: () => choose(replay, 'openFile') },
          { label: 'Replay a Folder…', accelerator: 'CmdOrCtrl+Shift+O', click: () => choose(replay, 'openDirectory') },
          separator,
          { role: onMac ? 'close' : 'quit' },
        ],
      },
      { role: 'editMenu' },
      {
        label: '&View',
        submenu: [
          { role: 'resetZoom' },
          { role: 'zoomIn' },
          { role: 'zoomOut' },
          separator,
          { role: 'togglefullscreen' },
          { role: 'reload' },
          ...only(!app.isPackaged, { role: 'toggleDevTools' }),
        ],
      },
      onMac ? { role: 'windowMenu' } : { role: 'help', submenu: [{ role: 'about' }] },
    ]),
  );
}
