import { quoted } from '../quantity.ts';
import { type Header, takeKeyword, VERSION_1 } from './header.ts';
import { lineError, MAX_NUMBERS, MAX_POINTS, MAX_PORTS } from './network.ts';
import type { Scanner } from './scanner.ts';

/** The data as written: for each point its frequency in Hz, then its number pairs. */
export interface Table {
  ports: number;
  /** Numbers in a point. */
  width: number;
  numbers: Float64Array;
  /** The line on which each point starts. */
  lines: number[];
  noisePoints: number;
}

const NOISE_COLUMNS = 5;

function widthOf(ports: number, matrix: Header['matrix']): number {
  return 1 + ((matrix ?? 'full') === 'full' ? 2 * ports * ports : ports * (ports + 1));
}

function countOnLine(scanner: Scanner): number {
  let count = 0;
  for (; count <= MAX_NUMBERS && scanner.moreOnLine(); count++) scanner.number(0);
  return count;
}

/** Version 1 starts a point with an odd count of numbers, and continues it with even ones. */
function widthOfFirstPoint(scanner: Scanner): number {
  const ahead = scanner.fork();
  let width = countOnLine(ahead);
  while (width <= widthOf(MAX_PORTS, 'full') && ahead.nextLine() === 'data') {
    const count = countOnLine(ahead);
    if (count % 2 === 1 || width % 2 === 0) break;
    width += count;
  }
  return width;
}

/** Version 1 leaves the port count to the extension. The layout must agree, and decides where there is none. */
function portsOfVersion1(scanner: Scanner, fileName: string): number {
  const named = Number(/\.[szyhg](\d+)p$/i.exec(fileName)?.[1] ?? 0);
  const width = widthOfFirstPoint(scanner);
  const laidOut = Math.sqrt((width - 1) / 2);
  const ports = Number.isInteger(laidOut) && laidOut > 0 ? laidOut : named;
  if (Math.max(ports, named) > MAX_PORTS) throw scanner.error(`the file has more ports than the limit of ${MAX_PORTS}`);
  if (ports === 0)
    throw scanner.error(
      `a point of ${width} numbers fits no number of ports, and the name does not end in one such as .s2p`,
    );
  if (named !== 0 && named !== ports)
    throw scanner.error(
      `the name says ${named}-port data, but this point has the ${width} numbers of a ${ports}-port, not ${widthOf(named, 'full')}`,
    );
  return ports;
}

/** Noise rows are checked, so that broken network data cannot hide among them. */
function skipNoise(scanner: Scanner): number {
  let rows = 0;
  for (; scanner.nextLine() === 'data'; rows++) {
    const count = countOnLine(scanner);
    if (count !== NOISE_COLUMNS) throw scanner.error(`a row of noise data has ${NOISE_COLUMNS} numbers, not ${count}`);
  }
  return rows;
}

/** Reads what may follow the data, and gives the number of noise rows in it. */
function readTrailer(scanner: Scanner): number {
  let noisePoints = 0;
  for (let kind = scanner.nextLine(); kind !== 'end'; kind = scanner.nextLine()) {
    const name = kind === 'keyword' ? takeKeyword(scanner).name : scanner.takeText();
    if (name === 'noise data') noisePoints += skipNoise(scanner);
    else if (name !== 'end') throw scanner.error(`${quoted(name)} is out of place after the data`);
  }
  return noisePoints;
}

function wrongWidth(line: number, found: number, width: number, ports: number): Error {
  return lineError(line, `this point has ${found} numbers, and one of a ${ports}-port needs ${width}`);
}

/** Reads from the first line of data to the end of the file. */
export function readTable(scanner: Scanner, header: Header, fileName: string): Table {
  scanner.detectSeparator();
  const isVersion1 = header.version === VERSION_1;
  const ports = header.ports ?? portsOfVersion1(scanner, fileName);
  const width = widthOf(ports, header.matrix);
  const { unitExponent } = header.options.value;
  const maxPoints = Math.min(MAX_POINTS, Math.floor(MAX_NUMBERS / width));
  // Room for numbers of eight characters; shorter ones make it grow.
  let numbers = new Float64Array(width * Math.min(maxPoints, Math.ceil(scanner.bytesLeft / 8 / width)));
  const lines: number[] = [];
  let filled = 0;
  let column = 0;
  let noisePoints = 0;

  for (let kind = scanner.nextLine(); kind === 'data' || kind === 'options'; kind = scanner.nextLine()) {
    if (kind === 'options') {
      scanner.takeText();
      continue;
    }
    if (column === 0) {
      const hz = scanner.number(unitExponent);
      if (isVersion1 && ports === 2 && filled > 0 && hz <= numbers[filled - width]) {
        if (countOnLine(scanner.fork()) === NOISE_COLUMNS - 1) {
          scanner.takeText();
          noisePoints = 1 + skipNoise(scanner);
          break;
        }
      }
      if (lines.length === maxPoints) throw scanner.error(`the file has more points than the limit of ${maxPoints}`);
      if (filled === numbers.length) {
        const grown = new Float64Array(2 * filled);
        grown.set(numbers);
        numbers = grown;
      }
      lines.push(scanner.line);
      numbers[filled++] = hz;
      column = 1;
    }
    const columnsBefore = column;
    for (; column < width && scanner.moreOnLine(); column++) numbers[filled++] = scanner.number(0);
    if (column < width) continue;
    // Version 2 may wrap anywhere, and declares a count to check. Version 1 has only its line ends.
    if ((isVersion1 || !header.points) && scanner.moreOnLine()) {
      const line = lines[lines.length - 1];
      throw wrongWidth(line, line === scanner.line ? width + countOnLine(scanner) : columnsBefore, width, ports);
    }
    column = 0;
  }

  if (column > 0) throw wrongWidth(lines[lines.length - 1], column, width, ports);
  noisePoints += readTrailer(scanner);
  if (header.points && header.points.value !== lines.length)
    throw lineError(
      header.points.line,
      `${header.points.value} frequencies are declared, but the data has ${lines.length}`,
    );
  return { ports, width, numbers, lines, noisePoints };
}
