import { limitsOf } from '../../app/design/limits.ts';
import { judge } from '../../app/design/mask.ts';
import { Random } from '../../app/rf/random.ts';
import { cutsUndone, specWith, Workbench, worstError } from '../advisor/workbench.ts';

const MOST_STEPS = 30;
/** The paper's three prototypes, as far off as its full-wave models. */
const PROTOTYPES = [
  [800e6, -0.0275],
  [1300e6, -0.038],
  [2000e6, -0.055],
];
const GROUPS = [
  ['Usual parts', 72, () => 0],
  ['All capacitors 15% too large or small', 24, (random) => (random.uniform() < 0.5 ? -0.15 : 0.15)],
  [
    'Each capacitor 15% off, either way',
    24,
    (random) => [1, 2, 3, 4, 5].map(() => (random.uniform() < 0.5 ? -0.15 : 0.15)),
  ],
];

const verdictOf = ({ spec }, sweep) => judge(sweep, limitsOf(spec), spec);
const passes = (bench) => verdictOf(bench, bench.filter.measure(bench.hz)).verdict === 'pass';
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The plain rule, given the true resonances: move the furthest branch to the centre, until all are within 20 kHz. */
function centreEach(bench) {
  const steps = [];
  while (!passes(bench) && steps.length < MOST_STEPS) {
    const shiftsHz = bench.filter.resonancesHz().map((hz) => bench.spec.centerHz - hz);
    const shiftHz = shiftsHz.reduce((most, shift) => (Math.abs(shift) > Math.abs(most) ? shift : most));
    if (Math.abs(shiftHz) < 20e3) break;
    steps.push({ branch: shiftsHz.indexOf(shiftHz) + 1, action: shiftHz > 0 ? 'cut' : 'add-solder', shiftHz });
    bench.filter.apply(steps.at(-1));
  }
  return { steps, passed: passes(bench) };
}

function row(group, method, results) {
  const passed = results.filter((result) => result.passed);
  const counts = passed.map(({ steps }) => steps.length);
  const steps = passed.length > 0 ? `${mean(counts).toFixed(1)} | ${Math.max(...counts)}` : '– | –';
  return `| ${group} | ${method} | ${passed.length} of ${results.length} | ${steps} | ${mean(results.map((result) => cutsUndone(result.steps))).toFixed(2)} |`;
}

export async function run(): Promise<void> {
  console.log('| Filters | Method | Passed | Mean steps | Most | Cuts undone, each |\n|---|---|---|---|---|---|');
  const random = new Random(1);
  const [margins, errors] = [[], []];
  let [seed, experience] = [0, []];
  for (const [group, count, capacitorErrorOf] of GROUPS) {
    const [nothing, centred, advised] = [[], [], []];
    for (let number = 0; number < count; number++) {
      const [centerHz, offset] = PROTOTYPES[number % 3];
      const options = { seed: ++seed, offset, rough: number % 2 === 1, capacitorError: capacitorErrorOf(random) };
      const fresh = () => new Workbench(specWith({ centerHz }), options);
      nothing.push({ steps: [], passed: passes(fresh()) });
      centred.push(centreEach(fresh()));
      const bench = fresh();
      bench.experience = experience;
      const { advice, steps, lessons } = bench.tune(MOST_STEPS);
      experience = [...experience, ...lessons].slice(-80);
      const passed = advice.verdict.verdict === 'pass';
      advised.push({ steps, passed });
      if (!passed) console.error(`Seed ${seed} stopped after ${steps.length} steps: ${advice.reason}`);
      else margins.push(verdictOf(bench, bench.filter.response(bench.hz)).marginDb);
      errors.push(worstError(bench.spec, advice.fit, bench.filter));
    }
    console.log(
      [
        row(group, 'Doing nothing', nothing),
        row('', 'Each branch to the centre', centred),
        row('', 'The advisor', advised),
      ].join('\n'),
    );
  }
  console.log(`\nThe least true margin of a filter that the advisor passed is ${Math.min(...margins).toFixed(2)} dB.`);
  console.log(`At the end, its worst resonance is out by ${(100 * Math.max(...errors)).toFixed(2)}% of the bandwidth.`);
}
