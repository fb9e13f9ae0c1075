import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import type { Reading } from '../../app/bench/reading.ts';
import { type FileFacts, parseCapture } from '../../app/bench/replay/capture-file.ts';
import { requireReadableSize } from '../../app/rf/touchstone/network.ts';
import type { SweepChoice } from '../../app/rf/touchstone/to-sweep.ts';
import { accessing } from './system-error.ts';

const PIPE_CHUNK_BYTES = 65_536;

/** A pipe reports no size, so the limit is also checked while reading. */
function readToEnd(descriptor: number, expectedBytes: number): Uint8Array {
  requireReadableSize(expectedBytes);
  let buffer = Buffer.allocUnsafe(expectedBytes > 0 ? expectedBytes + 1 : PIPE_CHUNK_BYTES);
  let length = 0;
  for (;;) {
    const count = readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
    requireReadableSize(length);
    if (length === buffer.length) buffer = Buffer.concat([buffer], 2 * length);
  }
}

export function readCaptureBytes(path: string): FileFacts & { bytes: Uint8Array } {
  return accessing(path, () => {
    const descriptor = openSync(path, 'r');
    try {
      const { size, mtimeMs } = fstatSync(descriptor);
      return { name: basename(path), takenAtMs: Math.round(mtimeMs), bytes: readToEnd(descriptor, size) };
    } finally {
      closeSync(descriptor);
    }
  });
}

export function readCapture(path: string, choice: SweepChoice): Reading {
  const file = readCaptureBytes(path);
  return parseCapture(file.bytes, file, choice);
}
