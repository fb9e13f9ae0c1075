import { SimulatedFilter } from '../../drivers/simulator/filter/simulated-filter.ts';
import { UNKIND_BUILDS } from '../../drivers/simulator/filter/unkind.ts';
import { fitSweep, specWith, worstError } from '../advisor/workbench.ts';

const FILTERS_PER_GROUP = 60;
const CENTRES_HZ = [800e6, 1300e6, 2000e6];
const GROUPS = [
  { name: 'As built', options: {} },
  { name: 'Rough', options: { rough: true } },
  { name: 'Rough, scattered by a bandwidth', options: { rough: true, scatter: 1 } },
  { name: 'Merged, near the centre', options: { offset: 0, scatter: 0.03 } },
  { name: 'Rough, S11 and S21 only', options: { rough: true }, parameters: ['S11', 'S21'] },
  { name: 'Rough, order 3', options: { rough: true }, order: 3 },
  { name: 'Rough, order 7', options: { rough: true }, order: 7 },
  { name: 'Rough, order 9', options: { rough: true }, order: 9 },
  { name: 'Lumped, order 4', options: { offset: 0, scatter: 0.8 }, order: 4, branchKind: 'lumped' },
  ...UNKIND_BUILDS.map((unkind) => ({ name: `Unkind: ${unkind}`, options: { unkind }, filters: 30 })),
];

export async function run(): Promise<void> {
  console.log('| Filters | `ok` | Worst branch of those, % of the bandwidth: median | Most | Branches within 3σ |');
  console.log('|---|---|---|---|---|');
  let seed = 0;
  for (const { name, options, parameters, order = 5, branchKind = 'ceramic', filters = FILTERS_PER_GROUP } of GROUPS) {
    const [errors, covered] = [[], []];
    for (let number = 0; number < filters; number++) {
      const spec = specWith({ centerHz: CENTRES_HZ[number % 3], order, branchKind });
      const filter = new SimulatedFilter(spec, { ...options, seed: ++seed });
      const fit = fitSweep(spec, filter.measure(filter.sweepAxis(), parameters));
      if (fit.status !== 'ok') continue;
      const trueHz = filter.resonancesHz();
      errors.push(100 * worstError(spec, fit, filter));
      covered.push(...fit.branches.map(({ hz, sigmaHz }, index) => Math.abs(hz - trueHz[index]) <= 3 * sigmaHz));
    }
    errors.sort((a, b) => a - b);
    const cells = [
      `${errors.length} of ${filters}`,
      errors[errors.length >> 1].toFixed(1),
      errors.at(-1).toFixed(1),
      `${((100 * covered.filter(Boolean).length) / covered.length).toFixed(1)}%`,
    ];
    console.log(`| ${name} | ${cells.join(' | ')} |`);
  }
}
