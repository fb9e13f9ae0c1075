import type { Trace } from '../sweep.ts';
import type { Columns } from './columns.ts';
import { isUnrenormalised, withoutPerPointComments } from './comments.ts';
import { toScattering } from './convert.ts';
import { type Header, readHeader, VERSION_1 } from './header.ts';
import { lineError, type Network } from './network.ts';
import { Scanner } from './scanner.ts';
import { narrowed, type Source } from './source.ts';
import { readTable, type Table } from './table.ts';

/** Two readings of one frequency, where sweep segments meet, agree this well in linear S. */
const REPEAT_TOLERANCE = 0.02;

function referencesOf(header: Header, ports: number): number[] {
  const { value, line } = header.reference ?? { ...header.options, value: header.options.value.referenceOhm };
  if (value.length === ports) return value;
  if (value.length === 1 && !header.reference) return new Array(ports).fill(value[0]);
  throw lineError(line, `a ${ports}-port needs one reference for each port, not ${value.length}`);
}

/** The file's pairs in their places, row by row. */
function matricesOf(table: Table, { matrix = 'full', twoPortOrder = '21_12' }: Header): Trace[] {
  const { ports } = table;
  const byColumn = ports === 2 && twoPortOrder === '21_12';
  const matrices = new Array<Trace>(ports * ports);
  let pair = 0;
  for (let row = 0; row < ports; row++) {
    for (let column = matrix === 'upper' ? row : 0; column < (matrix === 'lower' ? row + 1 : ports); column++) {
      const trace = table.columns.trace(pair++);
      if (matrix !== 'full' || byColumn) matrices[column * ports + row] = trace;
      if (matrix !== 'full' || !byColumn) matrices[row * ports + column] = trace;
    }
  }
  return matrices;
}

function scatteringMatricesOf(table: Table, header: Header, z0Ohm: number[]): Trace[] {
  const { kind } = header.options.value;
  if ((kind === 'H' || kind === 'G') && table.ports !== 2)
    throw lineError(header.options.line, `${kind}-parameters exist only for two-ports`);
  const matrices = matricesOf(table, header);
  if (kind === 'S') return matrices;
  const s = toScattering(matrices, kind, header.version === VERSION_1 ? null : z0Ohm);
  for (const trace of s) {
    const at = trace.findIndex((value) => !Number.isFinite(value));
    if (at >= 0) throw lineError(table.columns.lines[at >> 1], 'this point has no finite S-parameters');
  }
  return s;
}

function agreesWithPrevious(s: Trace[], point: number): boolean {
  const at = 2 * point;
  return s.every((trace) => Math.hypot(trace[at] - trace[at - 2], trace[at + 1] - trace[at - 1]) <= REPEAT_TOLERANCE);
}

/** The points that only repeat the one before. Any other frequency must rise. */
function repeatsOf({ hz, lines }: Columns, s: Trace[]): Set<number> {
  const repeats = new Set<number>();
  for (let point = 0; point < hz.length; point++) {
    if (hz[point] < 0) throw lineError(lines[point], 'the frequency is negative');
    if (point === 0 || hz[point] > hz[point - 1]) continue;
    if (hz[point] < hz[point - 1])
      throw lineError(
        lines[point],
        `the frequency falls from ${hz[point - 1]} Hz to ${hz[point]} Hz, and it must rise`,
      );
    if (repeats.has(point - 1) || repeats.has(point - 2) || !agreesWithPrevious(s, point))
      throw lineError(
        lines[point],
        `the frequency ${hz[point]} Hz is repeated: it must rise, and may need more digits`,
      );
    repeats.add(point);
  }
  return repeats;
}

/**
 * Reads Touchstone 1, 2.0 or 2.1. The name matters only for a version 1 extension. A file that is broken or ambiguous
 * throws a BenchError with the line and the cause.
 */
export function readTouchstone(file: Uint8Array | Source, fileName: string): Network {
  const scanner = new Scanner(narrowed(file instanceof Uint8Array ? { size: file.length, chunks: [file] } : file));
  const header = readHeader(scanner);
  const table = readTable(scanner, header, fileName);
  const z0Ohm = referencesOf(header, table.ports);
  const s = scatteringMatricesOf(table, header, z0Ohm);
  const { hz, lines } = table.columns;
  const repeats = repeatsOf(table.columns, s);
  const { kind, format } = header.options.value;
  const network: Network = {
    ports: table.ports,
    hz,
    z0Ohm,
    s,
    written: { version: header.version, kind, format, noisePoints: table.noisePoints },
    comments: withoutPerPointComments(scanner.comments),
    warnings: [],
  };
  if (repeats.size > 0) {
    const [first] = repeats;
    network.hz = hz.filter((_, point) => !repeats.has(point));
    network.s = s.map((trace) => trace.filter((_, at) => !repeats.has(at >> 1)));
    network.warnings.push(`Repeated frequencies were left out (${repeats.size}, the first on line ${lines[first]}).`);
  }
  if (isUnrenormalised(scanner.comments, z0Ohm))
    network.warnings.push(
      `The writer did not renormalise this data: the true port impedances are only in its comments. It is read as if at ${z0Ohm[0]} Ω.`,
    );
  return network;
}
