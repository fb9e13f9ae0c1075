import { startSimulator } from '../../drivers/simulator/simulator.ts';

const SWEEPS = 150;
const SWEEP = ['SENS:SWE:MODE SING', '*OPC?', ...[1, 2, 3, 4].map((trace) => `CALC:MEAS${trace}:DATA:SDATA?`)];

/** Processor time to measure a sweep and encode its four traces. */
async function sweepCostMs(points: number, disturbed: boolean): Promise<number> {
  const simulator = await startSimulator({ stimulus: { points }, sweepMs: 0 });
  await simulator.operate("FORM REAL,64;:CALC:PAR:EXT 'c',S12;EXT 'd',S22");
  if (disturbed) simulator.practice.disturb('hand', 3, 3 * SWEEPS);
  let before = process.cpuUsage();
  for (let sweep = -SWEEPS; sweep < SWEEPS; sweep++) {
    if (sweep === 0) before = process.cpuUsage();
    for (const command of SWEEP) await simulator.operate(command);
  }
  const { user, system } = process.cpuUsage(before);
  await simulator.close();
  return (user + system) / 1000 / SWEEPS;
}

export async function run(): Promise<void> {
  console.log('| Simulated filter, order 5 | Points | Processor time a sweep | Share of a core at 30 a second |');
  console.log('|---|---:|---:|---:|');
  for (const disturbed of [false, true]) {
    for (const points of [401, 1601]) {
      const ms = await sweepCostMs(points, disturbed);
      console.log(
        `| ${disturbed ? 'Under a hand' : 'At rest'} | ${points} | ${ms.toFixed(2)} ms | ${(3 * ms).toFixed(1)}% |`,
      );
    }
  }
}
