import type { Command } from 'commander';
import { portsOption } from './ports-option.ts';

export function addFileCommands(program: Command): void {
  program
    .command('inspect')
    .description('read a Touchstone file and say what it holds')
    .argument('<file>', 'a Touchstone file')
    .addOption(portsOption())
    .action(async (file: string, _options: unknown, command: Command) => {
      const { inspect } = await import('./inspect.ts');
      inspect(file, command.optsWithGlobals());
    });

  program
    .command('check')
    .description("judge a Touchstone file against a spec's mask")
    .argument('<file>', 'a Touchstone file')
    .requiredOption('--spec <spec>', 'a spec file, or the name of a built-in spec')
    .addOption(portsOption())
    .action(async (file: string, _options: unknown, command: Command) => {
      const { check } = await import('./check.ts');
      process.exitCode = check(file, command.optsWithGlobals());
    });
}
