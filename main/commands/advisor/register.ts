import type { Command } from 'commander';
import { portsOption } from '../files/ports-option.ts';
import { operatorOption } from '../history/operator-option.ts';

export function addAdvisorCommands(program: Command): void {
  program
    .command('fit')
    .description("fit each branch's resonance from one Touchstone file")
    .argument('<file>', 'a Touchstone file')
    .requiredOption('--spec <spec>', 'a spec file, or the name of a built-in spec')
    .addOption(portsOption())
    .action(async (file: string, _options: unknown, command: Command) => {
      const { fit } = await import('./fit.ts');
      process.exitCode = fit(file, command.optsWithGlobals());
    });

  program
    .command('replay')
    .description('follow the branches through a series of Touchstone files')
    .argument('<files...>', 'Touchstone files in the order given, or folders in natural order')
    .requiredOption('--spec <spec>', 'a spec file, or the name of a built-in spec')
    .addOption(portsOption())
    .action(async (files: string[], _options: unknown, command: Command) => {
      const { replay } = await import('./fit.ts');
      process.exitCode = replay(files, command.optsWithGlobals());
    });

  program
    .command('advise')
    .description("say what to do next, from a prototype's whole history")
    .argument('<name>', 'the prototype')
    .addOption(operatorOption())
    .action(async (name: string, _options: unknown, command: Command) => {
      const { advise } = await import('./advise.ts');
      process.exitCode = await advise(name, command.optsWithGlobals());
    });
}
