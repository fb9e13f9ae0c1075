import type { Source } from './source.ts';

const [LINE_FEED, CARRIAGE_RETURN] = [0x0a, 0x0d];

/** A reader's place in a file that comes in chunks, and how the file writes its numbers. */
export class Cursor {
  bytes: Uint8Array = new Uint8Array(0);
  /** Of the same bytes. */
  view: DataView = new DataView(this.bytes.buffer);
  at = 0;
  /** The data's decimal mark, or -1 while it has shown none. */
  mark = -1;
  /** What parts fields, besides spaces and tabs. */
  separator: number;
  readonly #chunks: Iterator<Uint8Array>;
  #bytesAfterChunk: number;

  constructor({ size, chunks }: Source, separator: number) {
    this.separator = separator;
    this.#chunks = chunks[Symbol.iterator]();
    this.#bytesAfterChunk = size;
  }

  /** A guess, where the source does not know its size. */
  get bytesLeft(): number {
    return this.bytes.length - this.at + Math.max(this.#bytesAfterChunk, 0);
  }

  /** False at the end of the file. */
  nextChunk(): boolean {
    const { done, value: bytes } = this.#chunks.next();
    if (done) return false;
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.at = 0;
    this.#bytesAfterChunk -= bytes.length;
    return true;
  }

  /** Moves past the line end that starts at `end`. */
  passLineEnd(end: number): void {
    const { bytes } = this;
    this.at = end + 1;
    if (bytes[end] !== CARRIAGE_RETURN) return;
    // A text-mode write of CR LF gives CR CR LF, which is still one line end.
    if (bytes[end + 1] === LINE_FEED) this.at++;
    else if (bytes[end + 1] === CARRIAGE_RETURN && bytes[end + 2] === LINE_FEED) this.at += 2;
  }
}
