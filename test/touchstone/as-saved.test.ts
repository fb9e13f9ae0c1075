import { expect, test } from 'vitest';
import { decodeText } from '../../app/rf/text.ts';
import { AMPLIFIER, AMPLIFIER_ROWS, bytesOf, read, TWO_PORT, version2 } from './samples.ts';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const utf32 = (text: string) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)!).buffer);

const ENCODINGS: Record<string, (text: string) => Uint8Array> = {
  'UTF-8': bytesOf,
  'UTF-8 with a mark': (text) => bytesOf(`\ufeff${text}`),
  'UTF-16 LE with a mark': (text) => utf16(`\ufeff${text}`),
  'UTF-16 BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 LE': utf16,
  'UTF-16 BE': (text) => utf16(text).swap16(),
  'UTF-32 LE with a mark': (text) => utf32(`\ufeff${text}`),
  'UTF-32 BE': (text) => utf32(text).swap32(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
};

test.each(Object.entries(ENCODINGS))('text and captures read alike in %s', (_, encode) => {
  expect(decodeText(encode(AMPLIFIER))).toBe(AMPLIFIER);
  expect(read(encode(AMPLIFIER))).toEqual(read(AMPLIFIER));
});

const commas = (text: string) => text.replaceAll(/(\d)\.(\d)/g, '$1,$2');
const cells = (text: string, join: (fields: string[]) => string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => join(line.match(/\[.*\]|\S+/g) ?? []))
    .join('\r\n');

const EDITS: Record<string, (text: string) => string> = {
  'CR LF': (text) => text.replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'a DOS end mark': (text) => `${text}\u001a`,
  'blank lines and indents': (text) => text.replaceAll('\n', ' \n\n\t '),
  'upper case': (text) => text.toUpperCase(),
  'lower case': (text) => text.toLowerCase(),
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'typographic minus signs': (text) => text.replaceAll(' -', ' \u2212'),
  'Fortran exponents': (text) => text.replace('3.5', '0.35D+01'),
  'decimal commas': commas,
  'tabs, with empty cells at the end': (text) => cells(text, (fields) => `${fields.join('\t')}\t\t`),
  'commas between cells': (text) => cells(text, (fields) => `${fields.join(',')},,`),
  'commas and spaces between cells': (text) => cells(text, (fields) => fields.join(', ')),
  'semicolons and decimal commas': (text) => cells(commas(text), (fields) => `${fields.join(';')};`),
  'quoted cells': (text) => cells(text, (fields) => `"${fields.join('","')}"`),
  'quoted cells with decimal commas': (text) => cells(commas(text), (fields) => `"${fields.join('","')}"`),
  "a spreadsheet's separator line": (text) => `sep=;\r\n${cells(text, (fields) => fields.join(';'))}`,
};

test.each(Object.entries(EDITS))('a capture reads the same with %s', (_, edit) => {
  const keywords = `${TWO_PORT}\n[Number of Frequencies] 2\n[Reference] 50 75.5`;
  for (const text of [AMPLIFIER, version2(keywords, AMPLIFIER_ROWS.join('\n'))]) {
    const { hz, s, z0Ohm } = read(text);
    expect(read(edit(text))).toMatchObject({ hz, s, z0Ohm });
  }
});

test('a spreadsheet with decimal commas quotes only the cells that have one', () => {
  const { hz, s } = read('#,Hz,S,RI,R,50\n100,"0,5",0\n200,1,"0,25"\n', 'a.s1p');
  expect([[...hz], [...s[0]]]).toEqual([
    [100, 200],
    [0.5, 0, 1, 0.25],
  ]);
});

test('a comment loses its control characters, and nothing else', () => {
  expect(read(`!<b>bold</b>\u001b[2J # [x]\n${AMPLIFIER}`).comments[0]).toBe('<b>bold</b> [2J # [x]');
});
