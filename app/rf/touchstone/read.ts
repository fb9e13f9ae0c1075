import { isUnrenormalised, repeatsIn, traceNamedIn, withoutPerPointComments } from '../capture/comments.ts';
import { type Label, lineError, type Network, nameOf } from '../capture/network.ts';
import { inRisingOrder, type Part, surveyAxis } from '../capture/order.ts';
import type { Source } from '../capture/source.ts';
import type { Trace } from '../sweep.ts';
import { toScattering } from './convert.ts';
import { type Header, readHeader, VERSION_1 } from './header.ts';
import { Scanner } from './scanner.ts';
import { readTable, type Table } from './table.ts';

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
      const trace = table.columns.takeTrace(pair++);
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

function matrixLabels(ports: number): Label[] {
  return Array.from({ length: ports * ports }, (_, cell) => ({
    to: Math.floor(cell / ports) + 1,
    from: (cell % ports) + 1,
  }));
}

/** Reads Touchstone 1, 2.0 or 2.1. The name matters only for a version 1 extension. */
export function readTouchstone(source: Source, fileName: string): Network {
  const scanner = new Scanner(source);
  const header = readHeader(scanner);
  const table = readTable(scanner, header, fileName);
  const references = referencesOf(header, table.ports);
  const { kind, format } = header.options.value;
  const comments = withoutPerPointComments(scanner.comments);
  const s = scatteringMatricesOf(table, header, references);
  const { hz, lines } = table.columns;
  const { isInOrder } = table;
  const warnings = isInOrder ? [] : surveyAxis(hz, lines);

  const loneTrace = table.ports === 1 && kind === 'S';
  const named = loneTrace ? traceNamedIn(comments) : null;
  const ports = named ? Math.max(named.to, named.from) : table.ports;
  const written = (named ? [named] : matrixLabels(ports)).map(
    ({ to, from }, at): Part => ({ to, from, repeats: repeatsIn(comments, nameOf({ to, from })), hz, trace: s[at] }),
  );
  const parts = isInOrder ? written : written.map(inRisingOrder);
  if (table.padded)
    warnings.push('Each row has a second pair of numbers, which a one-port has no place for: it is left out.');
  if (isUnrenormalised(scanner.comments, references))
    warnings.push(
      `The writer did not renormalise this data: the true port impedances are only in its comments. It is read as if at ${references[0]} Ω.`,
    );
  return {
    format: 'Touchstone',
    ports,
    hz: parts[0].hz,
    z0Ohm: named ? new Array(ports).fill(references[0]) : references,
    s: parts.map(({ trace }) => trace),
    labels: parts.map(({ to, from, repeats }) => ({ to, from, repeats })),
    naming: loneTrace && !named ? 'presumed' : 'stated',
    written: { version: header.version, kind, format, noisePoints: table.noisePoints },
    comments,
    warnings,
  };
}
