import type { Command } from 'commander';

export function addStartCommand(program: Command): void {
  program
    .command('start')
    .description('open the bench in its own window, or else in a browser; plain `notchbench` does the same')
    .argument('[files...]', 'Touchstone files, or a folder of them, to replay')
    .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)')
    .option('--no-open', 'open neither a window nor a browser, and only print the address')
    .action(async (files: string[], _options: unknown, command: Command) => {
      const { start } = await import('./start.ts');
      await start(command.optsWithGlobals(), files);
    });
}
