import { Command, CommanderError } from 'commander';
import { messageOf } from '../app/rf/errors.ts';
import { addAdvisorCommands } from './commands/advisor/register.ts';
import { addAnalyzerCommands } from './commands/analyzer/register.ts';
import { addDesignCommands } from './commands/design/register.ts';
import { addFileCommands } from './commands/files/register.ts';
import { addHistoryCommands } from './commands/history/register.ts';
import { addServeCommands } from './commands/serve/register.ts';
import { addSimulatorCommands } from './commands/simulator/register.ts';
import { addStartCommand } from './commands/start/register.ts';

const BAD_INPUT_OR_FAULT = 2;

const program = new Command('notchbench')
  .description('A tuning bench for Chebyshev bandstop filters')
  .option('--json', 'print for a program, not for a person')
  .option('--db <file>', 'the database (default: NOTCHBENCH_DB, else the user data folder)')
  .configureHelp({ showGlobalOptions: true })
  .showSuggestionAfterError(false)
  .exitOverride();

// Each command loads its code only when it runs, which keeps start-up short.
addStartCommand(program);
addServeCommands(program);
addDesignCommands(program);
addFileCommands(program);
addAdvisorCommands(program);
addHistoryCommands(program);
addAnalyzerCommands(program);
addSimulatorCommands(program);

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT_OR_FAULT;
    return;
  }
  process.stderr.write(`notchbench: ${messageOf(error).replaceAll(/\s*\n\s*/g, ' ')}\n`);
  process.exitCode = BAD_INPUT_OR_FAULT;
});
