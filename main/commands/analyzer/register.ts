import type { Command } from 'commander';

export function addAnalyzerCommands(_program: Command): void {}
