import { decodeText, isWideText, joinedBytes, withoutUtf8Mark } from '../text.ts';
import { requireReadableSize } from './network.ts';

/** A file in chunks, so that a large one is never in memory at once. */
export interface Source {
  /** In bytes; 0 where it is not known. */
  size: number;
  /** All but the last end with a whole line. Each is valid only until the next is asked for. */
  chunks: Iterable<Uint8Array>;
}

function* narrowChunks(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  const wideParts: Uint8Array[] = [];
  let length = 0;
  for (const chunk of chunks) {
    const first = length === 0;
    length += chunk.length;
    if (first ? isWideText(chunk) : wideParts.length > 0) wideParts.push(new Uint8Array(chunk));
    else yield first ? withoutUtf8Mark(chunk) : chunk;
  }
  if (wideParts.length > 0) yield new TextEncoder().encode(decodeText(joinedBytes(wideParts)));
}

function* resumed(first: Uint8Array, rest: Generator<Uint8Array>): Generator<Uint8Array> {
  yield first;
  yield* rest;
}

/**
 * The same text with one byte to an ASCII character and no byte-order mark, refused where it is too long. `head` is its
 * first chunk, to tell the format by.
 */
export function narrowed(file: Uint8Array | Source): Source & { head: Uint8Array } {
  const { size, chunks } = file instanceof Uint8Array ? { size: file.length, chunks: [file] } : file;
  requireReadableSize(size);
  const narrow = narrowChunks(chunks);
  const head: Uint8Array = narrow.next().value ?? new Uint8Array(0);
  return { size, head, chunks: resumed(head, narrow) };
}
