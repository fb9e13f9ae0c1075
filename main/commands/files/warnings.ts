/** On standard error, so that the answer on standard output stays clean. */
export function printWarnings(fileName: string, warnings: string[]): void {
  for (const warning of warnings) process.stderr.write(`notchbench: warning: ${fileName}: ${warning}\n`);
}
