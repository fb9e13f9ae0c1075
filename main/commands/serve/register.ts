import type { Command } from 'commander';

export function addServeCommands(program: Command): void {
  program
    .command('serve')
    .description('run the bench in a browser, and print its address')
    .argument('[files...]', 'Touchstone files, or a folder of them, to replay')
    .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)')
    .option('--no-open', 'do not open a browser')
    .action(async (files: string[], _options: unknown, command: Command) => {
      const { serve } = await import('./serve.ts');
      await serve(command.optsWithGlobals(), files);
    });
}
