/** A simulator in a process of its own, for the acquisition benchmark. Its options are the first argument, as JSON. */
import { startSimulator } from '../../../drivers/simulator/simulator.ts';

const simulator = await startSimulator(JSON.parse(process.argv[2]));
process.on('disconnect', () => simulator.close());
process.send!(simulator.resource);
