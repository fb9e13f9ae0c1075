/** 0: done, and passed or fitted. 1: the answer is no. Bad input and faults are thrown, and exit with 2. */
export type ExitStatus = 0 | 1;

export interface CommonOptions {
  json?: boolean;
  db?: string;
}

/** Prints the value for a program with --json, else the text for a person. */
export function report(options: CommonOptions, value: unknown, text: () => string): void {
  process.stdout.write(`${options.json ? JSON.stringify(value) : text()}\n`);
}
