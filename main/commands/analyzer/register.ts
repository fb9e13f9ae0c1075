import type { Command } from 'commander';

function addConnectingCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<resource>', 'a VISA resource string, a host or a serial port')
    .option(
      '--dialect <name>',
      'for a model that is not recognised: pna, ena, fieldfox, znb, cmt, sna, shockline, hp8753 or librevna',
    )
    .option('--timeout <seconds>', 'how long to wait for a reply (default: 4)');
}

function addVisitingCommand(program: Command, name: string, description: string): Command {
  return addConnectingCommand(program, name, description)
    .option('--spec <spec>', 'sweep the span that suits this filter')
    .option('--start <hz>', "the start frequency (default: the analyzer's own, as for the next four)")
    .option('--stop <hz>', 'the stop frequency')
    .option('--points <count>', 'the number of points')
    .option('--if-bandwidth <hz>', 'the IF bandwidth')
    .option('--power <dbm>', 'the source power')
    .option('--trace <file>', 'save what was said to and by the analyzer, for a bug report');
}

export function addAnalyzerCommands(program: Command): void {
  addVisitingCommand(program, 'acquire', 'read one sweep from an analyzer into a Touchstone file')
    .requiredOption('--out <file>', 'the file to write (.s2p)')
    .option('--average <count>', 'average this many sweeps')
    .action(async (resource: string, _options: unknown, command: Command) => {
      const { acquire } = await import('./acquire.ts');
      await acquire(resource, command.optsWithGlobals());
    });

  addVisitingCommand(
    program,
    'calibrate',
    'calibrate an analyzer that sends raw data: short, open, load, through',
  ).action(async (resource: string, _options: unknown, command: Command) => {
    const { calibrate } = await import('./calibrate.ts');
    await calibrate(resource, command.optsWithGlobals());
  });

  addConnectingCommand(
    program,
    'test-analyzer',
    'run the harmless checks on an analyzer, say what works, and save a report',
  )
    .option('--out <file>', 'the report to write (default: notchbench-analyzer-test-TIME.txt)')
    .action(async (resource: string, _options: unknown, command: Command) => {
      const { testAnalyzer } = await import('./test-analyzer.ts');
      await testAnalyzer(resource, command.optsWithGlobals());
    });

  program
    .command('find')
    .description('look for analyzers on the network, on serial ports, and on USB and GPIB')
    .action(async (_options: unknown, command: Command) => {
      const { find } = await import('./find.ts');
      await find(command.optsWithGlobals());
    });
}
