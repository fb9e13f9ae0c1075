import { readCiti } from '../table/citi.ts';
import { findHeading, portsNamedIn } from '../table/heading.ts';
import { bareText, Lines } from '../table/lines.ts';
import { readTable } from '../table/read.ts';
import { readTouchstone } from '../touchstone/read.ts';
import { type Network, NotACaptureError } from './network.ts';
import { narrowed, type Source } from './source.ts';

type Reader = (source: Source, fileName: string) => Network;

/** How many lines may stand above the one that tells the format. */
const MAX_TITLE_LINES = 500;
/** Enough of a header to tell that it is one. */
const MAX_HEADER_LENGTH = 1000;

/** Enough of a file for `looksLikeCapture`. */
export const SNIFFED_BYTES = 64 * 1024;

const TOUCHSTONE_NAME = /\.([szyhg]\d+p|ts)$/i;
const OPTION_LINE = /^[\s",;]*#[\s",;]*([kmgt]?hz|[szyhg]|ri|ma|db|r)([\s",;!=]|$)/i;
const VERSION_LINE = /^[\s",;]*\[\s*version/i;
/** An option line may leave everything to its defaults, but some tables have such an empty comment too. */
const LONE_HASH = /^[\s",;]*#[\s",;]*(!|$)/;
const NUMBERS_ONLY = /^[\s"]*[-+.\d][-+.,;"\s\de]*(!|$)/i;

function readerOf(head: Uint8Array): Reader | null {
  const lines = new Lines({ size: head.length, chunks: [head] });
  const above: string[] = [];
  const isTable = (text: string): boolean => findHeading(text) !== null;
  for (let text = lines.next(); text !== null && lines.line <= MAX_TITLE_LINES; text = lines.next()) {
    if ((OPTION_LINE.test(text) && !portsNamedIn(text.replace(/!.*/, ''))) || VERSION_LINE.test(text))
      return readTouchstone;
    if (/^[\s",;]*CITIFILE\b/i.test(text)) return readCiti;
    above.push(text.slice(0, MAX_HEADER_LENGTH));
    if (!NUMBERS_ONLY.test(text) || !/\d[\s",;]+[-+.\d]/.test(bareText(text))) continue;
    const heading = above.findLast(isTable);
    const hasLoneHash = above.some((line) => LONE_HASH.test(line));
    if (hasLoneHash && (heading === undefined || /^[\s"]*!/.test(heading))) return readTouchstone;
    if (heading !== undefined) return readTable;
    above.length = 0;
  }
  if (above.some(isTable)) return readTable;
  return lines.line > MAX_TITLE_LINES && above.length > 0 && above.every((line) => line.startsWith('!'))
    ? readTouchstone
    : null;
}

export function hasTouchstoneName(fileName: string): boolean {
  return TOUCHSTONE_NAME.test(fileName);
}

/** Whether a file that starts so is of a format that is read. */
export function looksLikeCapture(start: Uint8Array): boolean {
  return readerOf(narrowed(start).head) !== null;
}

/**
 * The one way in for every capture, told by its content: Touchstone, CITI or a table. A file that is broken or ambiguous
 * throws a BenchError with the line and the cause.
 */
export function readNetworkFile(file: Uint8Array | Source, fileName: string): Network {
  const source = narrowed(file);
  const reader = readerOf(source.head);
  // What is named as Touchstone gets that reader's account of what is wrong with it.
  if (reader !== null || hasTouchstoneName(fileName)) return (reader ?? readTouchstone)(source, fileName);
  throw new NotACaptureError(whyNoCapture(source.head));
}

function whyNoCapture(head: Uint8Array): string {
  if (head.length === 0) return 'the file is empty';
  if (head[0] === 0x50 && head[1] === 0x4b && head[2] === 3)
    return 'this is a workbook or an archive: save the sheet as CSV';
  if (head.subarray(0, 1024).includes(0)) return 'this is not text: the file is damaged, or is not a capture';
  return 'this is no capture: it has neither a Touchstone option line, such as "# Hz S RI R 50", nor a header that names frequency and traces, such as "Frequency (Hz),S21 (dB)"';
}
