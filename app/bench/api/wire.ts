import * as z from 'zod/mini';

/**
 * A message between the bench and the window: the length of a JSON text, the text, then the bytes of its typed arrays.
 * In the text, a tagged object stands for each array and for each number that JSON cannot hold.
 */
const TAG = '$wire';
const LENGTH_BYTES = 4;
/** The text is padded to a multiple of this, so that a sweep's arrays can be read where they lie. */
const ALIGNMENT = Float64Array.BYTES_PER_ELEMENT;
const SPACE = 0x20;

/** Room for the largest file that may be opened or imported. */
export const MAX_MESSAGE_BYTES = 512 * 2 ** 20;

export const requestSchema = z.union([
  z.object({ id: z.int(), call: z.string(), input: z.optional(z.unknown()) }),
  /** Asks for one value of a feed. The page asks again once it has that one, so nothing can queue. */
  z.object({ next: z.string() }),
]);
export type Request = z.infer<typeof requestSchema>;

export type Reply = { id: number; output: unknown } | { id: number; error: string } | { feed: string; value: unknown };

export function encodeMessage(message: Request | Reply): Uint8Array<ArrayBuffer> {
  const blocks: Uint8Array[] = [];
  let blockBytes = 0;
  const json = JSON.stringify(message, function (this: Record<string, unknown>, key: string, converted: unknown) {
    // Not `converted`: a Node buffer has turned itself into a list of numbers by then.
    const value = this[key];
    if (typeof value === 'number' && !Number.isFinite(value)) return { [TAG]: 'number', text: String(value) };
    if (!(value instanceof Float64Array || value instanceof Uint8Array)) return converted;
    const at = blockBytes;
    blocks.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    blockBytes += value.byteLength;
    return { [TAG]: value instanceof Float64Array ? 'float64' : 'bytes', at, size: value.byteLength };
  });
  const text = new TextEncoder().encode(json);
  let offset = ALIGNMENT * Math.ceil((LENGTH_BYTES + text.length) / ALIGNMENT);
  const bytes = new Uint8Array(offset + blockBytes);
  new DataView(bytes.buffer).setUint32(0, offset - LENGTH_BYTES, true);
  bytes.fill(SPACE, LENGTH_BYTES + text.length, offset).set(text, LENGTH_BYTES);
  for (const block of blocks) {
    bytes.set(block, offset);
    offset += block.length;
  }
  return bytes;
}

/** Throws if the bytes are not a message. Its arrays may share their memory. */
export function decodeMessage(bytes: Uint8Array): unknown {
  const textEnd = LENGTH_BYTES + new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(0, true);
  if (textEnd > bytes.length) throw new RangeError('The message is cut short.');
  let next = textEnd;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(LENGTH_BYTES, textEnd)), (_key, value) => {
    if (value === null || typeof value !== 'object' || !(TAG in value)) return value;
    if (value[TAG] === 'number') return Number(value.text);
    // Arrays follow one another, so that a small message cannot claim the same bytes many times over.
    const fits = Number.isInteger(value.size) && value.size >= 0 && next + value.size <= bytes.length;
    if (!fits || textEnd + value.at !== next) throw new RangeError('An array lies outside the message.');
    const block = bytes.subarray(next, next + value.size);
    next += value.size;
    if (value[TAG] !== 'float64') return new Uint8Array(block);
    const aligned = block.byteOffset % ALIGNMENT === 0 && block.length % ALIGNMENT === 0;
    return aligned
      ? new Float64Array(block.buffer, block.byteOffset, block.length / ALIGNMENT)
      : new Float64Array(new Uint8Array(block).buffer);
  });
}
