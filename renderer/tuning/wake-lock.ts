import { useEffect } from 'preact/hooks';

/** Keeps the display on while `wanted`: a technician with both hands on the filter moves no mouse. */
export function useDisplayAwake(wanted: boolean): void {
  useEffect(() => {
    if (!wanted || !('wakeLock' in navigator)) return;
    let lock: Promise<WakeLockSentinel | null> = Promise.resolve(null);
    // The lock ends whenever the page is hidden. A system that refuses it, as on a low battery, has the last word.
    const request = (): void => {
      if (document.visibilityState === 'visible') lock = navigator.wakeLock.request('screen').catch(() => null);
    };
    request();
    document.addEventListener('visibilitychange', request);
    return () => {
      document.removeEventListener('visibilitychange', request);
      void lock.then((held) => held?.release());
    };
  }, [wanted]);
}
