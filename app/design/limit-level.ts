import type { Limit } from './spec.ts';

/**
 * A limit's ceiling or floor at a frequency, or undefined where it has none. A sloped limit is a straight line in dB
 * over frequency. Beyond the limit's ends, their levels hold.
 */
export function limitLevelDb(limit: Limit, bound: 'maxDb' | 'minDb', hz: number): number | undefined {
  const startDb = limit[bound];
  const endDb = bound === 'maxDb' ? limit.maxDbAtEnd : limit.minDbAtEnd;
  if (startDb === undefined || endDb === undefined || hz <= limit.fromHz) return startDb;
  if (hz >= limit.toHz) return endDb;
  return startDb + ((endDb - startDb) * (hz - limit.fromHz)) / (limit.toHz - limit.fromHz);
}
