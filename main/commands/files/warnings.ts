import { printWarning } from '../terminal.ts';

export function printWarnings(fileName: string, warnings: string[]): void {
  for (const warning of warnings) printWarning(`${fileName}: ${warning}`);
}
