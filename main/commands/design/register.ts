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
    .option('--limits <file>', "limits from a CSV or JSON file, in place of the spec's")
    .addOption(
      design
        .createOption(
          '--print <what>',
          'print only the resulting spec (JSON) or its limits (CSV), to be saved as a file',
        )
        .choices(['spec', 'limits']),
    )
    .action(async (spec: string) => (await import('./design.ts')).design(spec, design.optsWithGlobals()));
}
