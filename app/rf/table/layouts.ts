/**
 * What sets one writer's tables apart. Separators, comment marks, `BEGIN` and `END`, and the words of a column's name
 * are understood in any table, so most layouts need only a name.
 */
export interface Layout {
  name: string;
  /** Matches one of the lines down to the header, without its comment mark. */
  mark: RegExp;
  /** What a bare "Magnitude" or "mag" is in. Otherwise the values tell. */
  magnitude?: 'db' | 'linear';
  /** Lines between the header and the rows that give the units: the first group. */
  frequencyUnit?: RegExp;
  valueUnit?: RegExp;
  /** The frequencies are in Hz unless the header says otherwise. */
  inHz?: boolean;
}

const LAYOUTS: Layout[] = [
  {
    name: 'Keysight FieldFox CSV',
    mark: /^FILETYPE CSV|^DATA Freq/i,
    frequencyUnit: /^FREQ UNIT[\s,;]+(.*)/i,
    valueUnit: /^DATA UNIT[\s,;]+(.*)/i,
  },
  { name: 'Keysight PNA CSV', mark: /^CSV A\.\d|^BEGIN CH\d+_DATA/i, inHz: true },
  { name: 'Keysight ENA CSV', mark: /Formatted Data/i, inHz: true },
  { name: 'Rohde & Schwarz table', mark: /^freq.{0,12}\b(re|db|mag):?(Trc|Mem)/i, magnitude: 'linear', inHz: true },
  { name: 'Copper Mountain CSV', mark: /^Stimulus\(|^COPPER MOUNTAIN/i },
  { name: 'LibreVNA CSV', mark: /^Frequency\W+S\d\d_(Real|Imaginary|Magnitude|Phase)\b/, magnitude: 'db', inHz: true },
];

export const ANY_TABLE: Layout = { name: 'Table', mark: /^/ };

export function layoutMarkedBy(line: string): Layout | undefined {
  return LAYOUTS.find(({ mark }) => mark.test(line));
}
