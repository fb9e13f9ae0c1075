import { describe, expect, test } from 'vitest';
import { resonanceHzOf } from '../../app/branches/ceramic/resonator.ts';
import { sheetRows } from '../../app/design/build-sheet.ts';
import { draftOf, readDraft } from '../../app/design/draft.ts';
import { BUILT_IN_SPECS, parseSpec } from '../../app/design/parse-spec.ts';
import { withLengths, withShifts } from '../../app/design/parts.ts';
import { reviewDesign } from '../../app/design/review.ts';
import { readStock, stockChoices } from '../../app/design/stock.ts';
import { builtFilter, designFilter } from '../../app/design/synthesis.ts';
import { withTypedParts } from '../../app/design/typed-parts.ts';

const paper800 = BUILT_IN_SPECS['paper-800'];
const picofarads = (faradsList) => faradsList.map((farads) => Number((farads * 1e12).toFixed(3)));

describe('the build sheet', () => {
  test('tells what a hundredth of a millimetre is worth', () => {
    const worth = Object.values(BUILT_IN_SPECS).map((spec) => (sheetRows(spec)[0].hzPerHundredthMm / 1e6).toFixed(2));
    expect(worth).toEqual(['0.52', '1.37', '3.25']);
  });

  test.each(Object.entries(BUILT_IN_SPECS))('leaves every resonator of %s a little long', (_, nominal) => {
    const measuredF = designFilter(nominal).branches.map(
      (branch, index) => branch.capacitanceF! * (0.9 + 0.05 * index),
    );
    const spec = withTypedParts(nominal, { capacitors: measuredF.map(String) });
    expect(parseSpec(spec)).toEqual(spec);
    for (const { capacitanceF, lengthM, resonanceHz } of builtFilter(spec).branches) {
      expect(resonanceHz / spec.centerHz).toBeGreaterThan(0.99);
      const highestHz = resonanceHzOf({ ...spec.resonator, epsR: 36.65 }, 0.98 * capacitanceF!, lengthM);
      expect(highestHz).toBeLessThan(spec.centerHz);
    }
  });

  test('takes capacitors without lengths as tuned', () => {
    const built = { capacitancesF: [1e-12, 1.2e-12, 1.5e-12, 1.8e-12, 2.2e-12] };
    for (const { resonanceHz } of builtFilter({ ...paper800, built }).branches) expect(resonanceHz).toBeCloseTo(8e8, 0);
  });
});

describe('stock capacitors', () => {
  test('are the E24 values on either side, the nearer first, and tenths under 1 pF', () => {
    const offered = (spec) =>
      stockChoices(spec, readStock()).map((pair) => picofarads(pair.map((c) => c.capacitanceF)));
    expect(offered(paper800).slice(0, 3).join(' ')).toBe('1.2,1.3 1.3,1.5 1.6,1.8');
    expect(offered(BUILT_IN_SPECS['paper-2000'])[0]).toEqual([0.3, 0.4]);
  });

  test.each(Object.entries(BUILT_IN_SPECS))('start low in %s even at the bottom of their tolerance', (_, nominal) => {
    const spec = withTypedParts(nominal, { stock: readStock('', '±0,1') });
    for (const { capacitanceF, lengthM } of builtFilter(spec).branches) {
      const highestHz = resonanceHzOf({ ...spec.resonator, epsR: 36.65 }, capacitanceF! - 0.1e-12, lengthM);
      expect(highestHz / spec.centerHz).toBeLessThan(1);
      expect(highestHz / spec.centerHz).toBeGreaterThan(0.997);
    }
  });

  test.each([
    '1.5 1.2 2',
    '1.2, 1.5, 2',
    '1.2,1.5,2',
    '1,2 1,5 2',
    '1,2; 1,5; 2;',
    '1,2, 1,5, 2',
    '1.2 pF\t1p5\n2pF 2',
  ])('may be listed as %j', (list) => expect(picofarads(readStock(list).valuesF)).toEqual([1.2, 1.5, 2]));

  test('give way to one that was measured', () => {
    const { built } = withTypedParts(paper800, { stock: readStock(), capacitors: ['', '1.33'] });
    expect(picofarads(built!.capacitancesF)).toEqual([1.2, 1.33, 1.6, 1.3, 1.2]);
  });
});

describe('known shifts', () => {
  const lengthsM = [0.01452, 0.01445, 0.0143, 0.01445, 0.01452];
  const ofBatch = withLengths(paper800, lengthsM, Array(5).fill(798e6));

  test('shorten the resonators, which still start just low', () => {
    const spec = withShifts(paper800, Array(5).fill(-22e6));
    for (const { design, built, startHz } of sheetRows(spec)) {
      expect(built.lengthM / design.lengthM).toBeCloseTo(0.978, 2);
      expect(startHz / 1e6).toBeCloseTo(795, -0.5);
    }
    expect(reviewDesign(spec).warnings.filter(({ level }) => level === 'problem')).toEqual([]);
  });

  test("keep a batch's lengths, except where another capacitor is fitted", () => {
    const { spec } = readDraft({ ...draftOf(ofBatch), capacitors: ['1.2'] });
    expect(spec!.built!.lengthsM!.slice(1)).toEqual(lengthsM.slice(1));
    const [first, second] = sheetRows(spec!).map((row) => row.startHz / 1e6);
    expect([first, second]).toEqual([expect.closeTo(795, -0.5), expect.closeTo(798, 3)]);
  });

  test('without lengths, leave each branch tuned', () => {
    const spec = { ...ofBatch, built: { ...ofBatch.built!, lengthsM: undefined } };
    for (const { startHz } of sheetRows(spec)) expect(startHz).toBeCloseTo(800e6, 0);
  });

  test('are left out once the design is another', () => {
    const draft = draftOf(ofBatch);
    expect(readDraft({ ...draft, fields: { ...draft.fields, guardDb: '1' } }).spec!.built).toEqual(ofBatch.built);
    expect(readDraft({ ...draft, fields: { ...draft.fields, centerHz: '790' } }).spec!.built).toBeUndefined();
  });
});
