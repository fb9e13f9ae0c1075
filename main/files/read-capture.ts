import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import type { Reading } from '../../app/bench/reading.ts';
import { type FileFacts, namingFile, readingOf } from '../../app/bench/replay/capture-file.ts';
import { type Network, requireReadableSize } from '../../app/rf/touchstone/network.ts';
import { readTouchstone } from '../../app/rf/touchstone/read.ts';
import type { Source } from '../../app/rf/touchstone/source.ts';
import type { SweepChoice } from '../../app/rf/touchstone/to-sweep.ts';
import { accessing } from './system-error.ts';

const LINE_FEED = 0x0a;
/** Every file passes through this one buffer, which is safe since reading is synchronous. */
const sharedBuffer = new Uint8Array(2 ** 19);

function* wholeLines(descriptor: number): Generator<Uint8Array> {
  let buffer = sharedBuffer;
  let length = 0;
  let total = 0;
  for (;;) {
    const count = readSync(descriptor, buffer, length, buffer.length - length, null);
    if (count === 0) break;
    length += count;
    total += count;
    // A pipe reports no size.
    requireReadableSize(total);
    if (length < buffer.length) continue;
    const end = buffer.lastIndexOf(LINE_FEED) + 1;
    if (end > 0) {
      yield buffer.subarray(0, end);
      buffer.copyWithin(0, end);
      length -= end;
    } else {
      const grown = new Uint8Array(2 * length);
      grown.set(buffer);
      buffer = grown;
    }
  }
  yield buffer.subarray(0, length);
}

function withFile<Content>(path: string, read: (source: Source) => Content): FileFacts & Content {
  return accessing(path, () => {
    const descriptor = openSync(path, 'r');
    try {
      const { size, mtimeMs } = fstatSync(descriptor);
      requireReadableSize(size);
      return {
        name: basename(path),
        takenAtMs: Math.round(mtimeMs),
        ...read({ size, chunks: wholeLines(descriptor) }),
      };
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Any file or pipe, whole, within the size limit of a capture. */
export function readCaptureBytes(path: string): FileFacts & { bytes: Uint8Array } {
  return withFile(path, ({ chunks }) => ({ bytes: Buffer.concat(Array.from(chunks, (chunk) => chunk.slice())) }));
}

export function readNetwork(path: string): FileFacts & { network: Network } {
  return withFile(path, (source) => ({ network: readTouchstone(source, path) }));
}

export function readCapture(path: string, choice: SweepChoice): Reading {
  const file = readNetwork(path);
  return namingFile(path, () => readingOf(file.network, file, choice));
}
