import type { Command } from 'commander';
import { withCaptureOptions } from '../files/capture-options.ts';
import { operatorOption } from '../history/operator-option.ts';

export function addAdvisorCommands(program: Command): void {
  withCaptureOptions(program.command('fit'))
    .description("fit each branch's resonance from one capture")
    .argument('<file>', 'a capture')
    .option('--spec <spec>', 'a spec file, or the name of a built-in spec; without it, the spec is estimated too')
    .action(async (file: string, _options: unknown, command: Command) => {
      const { fit } = await import('./fit.ts');
      process.exitCode = await fit(file, command.optsWithGlobals());
    });

  withCaptureOptions(program.command('replay'))
    .description('follow the branches through a series of captures')
    .argument('<files...>', 'captures in the order given, or folders in natural order')
    .requiredOption('--spec <spec>', 'a spec file, or the name of a built-in spec')
    .action(async (files: string[], _options: unknown, command: Command) => {
      const { replay } = await import('./fit.ts');
      process.exitCode = replay(files, command.optsWithGlobals());
    });

  program
    .command('advise')
    .description("say what to do next, from a prototype's whole history")
    .argument('<name>', 'the prototype')
    .addOption(operatorOption())
    .option('--guard <dB>', 'tune on until the margin is at least this')
    .action(async (name: string, _options: unknown, command: Command) => {
      const { advise } = await import('./advise.ts');
      process.exitCode = await advise(name, command.optsWithGlobals());
    });
}
