import type { Command } from 'commander';

export function addAdvisorCommands(_program: Command): void {}
