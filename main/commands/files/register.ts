import { type Command, InvalidArgumentError } from 'commander';
import { parseTrace, portsOption, withCaptureOptions } from './capture-options.ts';

const CAPTURE = 'a capture: Touchstone, CITI, or an analyzer’s CSV or DAT export';

function parseOhm(text: string): number {
  const ohm = Number(text);
  if (!(ohm >= 1 && ohm <= 1000)) throw new InvalidArgumentError('Give a resistance from 1 to 1000, such as 75.');
  return ohm;
}

export function addFileCommands(program: Command): void {
  withCaptureOptions(program.command('inspect'))
    .description('read a capture and say what it holds')
    .argument('<file>', CAPTURE)
    .action(async (file: string, _options: unknown, command: Command) => {
      const { inspect } = await import('./inspect.ts');
      inspect(file, command.optsWithGlobals());
    });

  withCaptureOptions(program.command('check'))
    .description("judge a capture against a spec's mask")
    .argument('<file>', CAPTURE)
    .requiredOption('--spec <spec>', 'a spec file, or the name of a built-in spec')
    .action(async (file: string, _options: unknown, command: Command) => {
      const { check } = await import('./check.ts');
      process.exitCode = check(file, command.optsWithGlobals());
    });

  program
    .command('join')
    .description('make one Touchstone file of several captures')
    .argument('<files...>', 'other parameters, other frequency ranges, or a dB file and its phase file')
    .requiredOption('--out <file>', 'the .s2p file to write')
    .option('--reversed <files...>', 'captures of the filter turned round: their S11 is S22, and their S21 is S12')
    .option(
      '--trace <parameters>',
      'what files with one unnamed trace hold: one for all, or each in turn, as S11,S21',
      (text) => text.split(',').map(parseTrace),
    )
    .option(
      '--z0 <ohms>',
      'the reference of the result, and of files that name none (default: their own, or 50)',
      parseOhm,
    )
    .addOption(portsOption())
    .action(async (files: string[], _options: unknown, command: Command) => {
      const { join } = await import('./join.ts');
      join(files, command.optsWithGlobals());
    });
}
