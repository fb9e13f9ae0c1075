import type { Command } from 'commander';

export function addDesignCommands(program: Command): void {
  const design = program.command('design');
  design
    .description('work out the parts of a filter, its limits and what to expect of it')
    .argument('<spec>', 'a spec file, or paper-800, paper-1300 or paper-2000')
    .option('--compensated', "design out the capacitors' load on the line")
    .option('--velocity-factor <number>', 'of the cable between the branches, such as 0.695')
    .option(
      '--capacitors <pF...>',
      'as measured, from port 1: the lengths are recomputed for them and left a little long',
    )
    .option('--stock [pF...]', 'use the nearest stock capacitors: of E24, or of the values listed')
    .option('--tolerance <pF>', 'of the stock capacitors, which the lengths allow for (default 0.05)')
    .option('--lengths <mm...>', 'as cut, from port 1')
    .option('--shifts <MHz...>', 'how far each branch is known to come out from its circuit: the lengths allow for it')
    .addOption(design.createOption('--goal <goal>', 'when tuning is done').choices(['mask', 'chebyshev']))
    .option('--guard <dB>', 'the margin to tune for, beyond a bare pass')
    .option('--limits <file>', "limits from a table, a JSON file or an analyzer's limit file, in place of the spec's")
    .addOption(
      design
        .createOption(
          '--print <what>',
          'print only the resulting spec (JSON), its limits (CSV) or its drawing (SVG), to be saved as a file',
        )
        .choices(['spec', 'limits', 'drawing']),
    )
    .action(async (spec: string) => (await import('./design.ts')).design(spec, design.optsWithGlobals()));
}
