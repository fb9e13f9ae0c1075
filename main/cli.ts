import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addAdvisorCommands } from './commands/advisor/register.ts';
import { addAnalyzerCommands } from './commands/analyzer/register.ts';
import { addDesignCommands } from './commands/design/register.ts';
import { runGuarded } from './commands/faults.ts';
import { addFileCommands } from './commands/files/register.ts';
import { addFullwaveCommand } from './commands/fullwave/register.ts';
import { addHistoryCommands } from './commands/history/register.ts';
import { addServeCommands, withDefaultCommand } from './commands/serve/register.ts';
import { addSimulatorCommands } from './commands/simulator/register.ts';

const program = new Command('notchbench')
  .description('A tuning bench for Chebyshev bandstop filters')
  .version(manifest.version)
  .option('--json', 'print for a program, not for a person')
  .option('--db <file>', 'the database (default: NOTCHBENCH_DB, else the user data folder)')
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ writeErr: () => {} })
  .exitOverride();

// Each command loads its code only when it runs, which keeps start-up short.
addServeCommands(program);
addDesignCommands(program);
addFullwaveCommand(program);
addFileCommands(program);
addAdvisorCommands(program);
addHistoryCommands(program);
addAnalyzerCommands(program);
addSimulatorCommands(program);

runGuarded(program, withDefaultCommand(program, process.argv.slice(2)));
