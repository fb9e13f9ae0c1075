import type { Command } from 'commander';

export function addFullwaveCommand(program: Command): void {
  const fullwave = program.command('fullwave');
  fullwave
    .description("solve a design's fields with openEMS, and write its two-port as Touchstone")
    .argument('<spec>', 'a spec file, or paper-800, paper-1300 or paper-2000')
    .requiredOption('--out <file>', 'the Touchstone file to write')
    .option('--save-spec <file>', 'also write the spec with lengths that allow for the shift, for `design` to print')
    .option('--coarse', 'a coarse mesh, which takes a quarter of the time')
    .option('--side <mm>', "of a resonator's square cross-section (default: 6)")
    .option('--pitch <mm>', "from one resonator's axis to the next (default: the side and 1 mm)")
    .option('--rim <mm>', "how far the ferrule's rim covers the open face (default: 0)")
    .option('--pad-width <mm>', 'along the row (default: half the side)')
    .option('--pad-length <mm>', 'away from the resonator (default: half the side)')
    .option('--board <mm>', 'the thickness of the board under the pads (default: a sixth of the side)')
    .option('--board-eps <number>', "that board's relative permittivity (default: 4.4)")
    .option('--lid <mm>', 'the air between the resonators and a metal lid (default: no lid)')
    .action(async (spec: string) => (await import('./fullwave.ts')).fullwave(spec, fullwave.optsWithGlobals()));
}
