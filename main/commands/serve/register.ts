import { existsSync } from 'node:fs';
import type { Command } from 'commander';

export function addServeCommands(program: Command): void {
  const running = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .argument('[files...]', 'captures, or a folder of them, to replay')
      .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)')
      .option('--no-open', 'open nothing, and only print the address');

  running('start', 'open the bench in its own window, or else in a browser; plain `notchbench` does the same').action(
    async (files: string[], _options: unknown, command: Command) => {
      const { start } = await import('./start.ts');
      await start(command.optsWithGlobals(), files);
    },
  );
  running('serve', 'run the bench in a browser, and print its address').action(
    async (files: string[], _options: unknown, command: Command) => {
      const { serve } = await import('./serve.ts');
      await serve(command.optsWithGlobals(), files);
    },
  );
}

/** Without a command, files and options are those of `start`. Any other word is left to be a mistyped command. */
export function withDefaultCommand(program: Command, words: string[]): string[] {
  const first = words.find((word, at) => !/^--(json$|db$|db=)/.test(word) && words[at - 1] !== '--db');
  if (first === 'help' || program.commands.some((command) => command.name() === first)) return words;
  const isOfStart = first === undefined || /^--(port|no-open)|[./\\]/.test(first) || existsSync(first);
  return isOfStart ? ['start', ...words] : words;
}
