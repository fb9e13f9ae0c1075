import { type Command, InvalidArgumentError, Option } from 'commander';
import { ACTIONS } from '../../../app/branches/actions.ts';
import { withCaptureOptions } from '../files/capture-options.ts';
import { operatorOption } from './operator-option.ts';

const AMOUNT_HELP = 'what was really done: a length for a cut or for tape (0.05mm), else a capacitance (0.1pF)';
const DECIMAL_COMMA_HELP = 'for spreadsheets that use decimal commas and semicolons';
const SPEC_HELP = 'a spec file, or paper-800, paper-1300 or paper-2000';

function wholeNumber(text: string): number {
  if (!/^\s*#?\d{1,15}\s*$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text.replace('#', ''));
}

/** Gives a handler the command's arguments and then all of its options. Its code is loaded only when it runs. */
function running(load: () => Promise<(...inputs: never[]) => Promise<void>>): (this: Command) => Promise<void> {
  return async function (this: Command): Promise<void> {
    await (await load())(...([...this.processedArgs, this.optsWithGlobals()] as never[]));
  };
}

function addPrototypeCommands(prototype: Command): void {
  prototype
    .command('add <name>')
    .description('start the log of a new prototype')
    .requiredOption('--spec <spec>', SPEC_HELP)
    .option('--serial <serial>', 'its serial number')
    .option('--batch <batch>', 'the batch that it belongs to, which is made at first use')
    .action(running(async () => (await import('./prototype.ts')).add));
  prototype
    .command('list [words...]')
    .description('list prototypes, the last worked on first; words search name, serial, batch, spec and state')
    .option('--limit <count>', 'the most to list', wholeNumber, 200)
    .option('--offset <count>', 'how many to skip', wholeNumber, 0)
    .action(running(async () => (await import('./prototype.ts')).list));
  prototype
    .command('edit <name>')
    .description("change a prototype's name, serial or batch")
    .option('--name <name>', 'the new name')
    .option('--serial <serial>', 'the new serial number')
    .option('--batch <batch>', 'the batch to move it into; empty for none')
    .addOption(operatorOption())
    .action(running(async () => (await import('./prototype.ts')).edit));
  prototype
    .command('limits <name> [file]')
    .description("show a prototype's limits, or log new ones from a JSON or CSV file")
    .option('--derived', 'go back to the limits derived from the design')
    .option('--reason <text>', 'why they change')
    .addOption(operatorOption())
    .action(running(async () => (await import('./prototype.ts')).limits));
}

function addLogCommands(program: Command): void {
  withCaptureOptions(program.command('capture <name> <file>'))
    .description("store a file's sweep in a prototype's log")
    .addOption(operatorOption())
    .action(running(async () => (await import('./log.ts')).capture));
  program
    .command('step <name>')
    .description('log a step; the captures before and after it are its evidence')
    .requiredOption('--branch <number>', 'from 1, at analyzer port 1', wholeNumber)
    .requiredOption('--action <action>', ACTIONS.join(', '))
    .option('--shift <frequency>', 'the shift aimed at (default: the one last advised for this branch and action)')
    .option('--amount <amount>', AMOUNT_HELP)
    .option('--note <text>', 'a remark')
    .addOption(operatorOption())
    .action(running(async () => (await import('./log.ts')).step));
  program
    .command('note <name> <text>')
    .description("add a note to a prototype's log")
    .addOption(operatorOption())
    .action(running(async () => (await import('./log.ts')).note));
  program
    .command('correct <name>')
    .description('correct a logged step with a later entry')
    .argument('<entry>', "the step's entry number, as history shows it", wholeNumber)
    .option('--branch <number>', 'the branch that was really worked on', wholeNumber)
    .option('--action <action>', ACTIONS.join(', '))
    .option('--shift <frequency>', 'the shift aimed at; empty if unknown')
    .option('--amount <amount>', `${AMOUNT_HELP}; empty if unknown`)
    .option('--note <text>', "the step's remark")
    .option('--by <name>', 'who really did the step')
    .option('--reason <text>', 'why it is corrected')
    .addOption(operatorOption())
    .action(running(async () => (await import('./log.ts')).correct));
  program
    .command('void <name>')
    .description('strike out an entry with a later one; voiding a void brings its entry back')
    .argument('<entry>', "the entry's number, as history shows it", wholeNumber)
    .option('--reason <text>', 'why it is voided')
    .addOption(operatorOption())
    .action(running(async () => (await import('./log.ts')).strikeOut));
}

function addReviewCommands(program: Command): void {
  program
    .command('history <name>')
    .description("show a prototype's log, steps and branches")
    .option('--capture <entry>', 'show one capture: its origin, limits and branches', wholeNumber)
    .option('--no-fit', 'leave out all that needs the advisor: branches, achieved shifts, cut budget')
    .action(running(async () => (await import('./review.ts')).history));
  program
    .command('compare <name> <other>')
    .description('set two prototypes side by side')
    .action(running(async () => (await import('./review.ts')).compare));
}

function addExportCommands(parent: Command): void {
  const exporting = (usage: string, description: string): Command =>
    parent.command(usage).description(description).option('--out <file>', 'the file (default: standard output)');
  exporting('report <name>', 'a printable report with plots, as one HTML file')
    .option('--compare <other>', 'another prototype to show beside it, such as a good unit')
    .action(running(async () => (await import('./export.ts')).exportReport));
  exporting('steps <name>', 'the steps as CSV')
    .option('--decimal-comma', DECIMAL_COMMA_HELP)
    .action(running(async () => (await import('./export.ts')).exportSteps));
  exporting('capture <name>', 'a capture as a Touchstone .s2p file')
    .argument('[entry]', "the capture's entry number (default: the last capture)", wholeNumber)
    .option('--raw', 'the data as it arrived, before the bench corrected or renormalised it')
    .action(running(async () => (await import('./export.ts')).exportCapture));
  exporting('prototype <name>', 'the whole prototype as one file, for another bench to import').action(
    running(async () => (await import('./export.ts')).exportWhole),
  );
}

function addBatchCommand(program: Command): void {
  const printable = new Option(
    '--print <what>',
    "print the units (CSV), a report (HTML) or the next lot's spec (JSON)",
  );
  program
    .command('batch [name]')
    .description('show how a batch did, and what to cut the next lot to; without a name, list the batches')
    .addOption(printable.choices(['csv', 'report', 'spec']))
    .option('--out <file>', 'the file for --print (default: standard output)')
    .option('--decimal-comma', DECIMAL_COMMA_HELP)
    .action(running(async () => (await import('../batch/batch.ts')).batch));
}

export function addHistoryCommands(program: Command): void {
  addPrototypeCommands(program.command('prototype').description('add, list and change prototypes'));
  addLogCommands(program);
  addReviewCommands(program);
  addBatchCommand(program);
  addExportCommands(program.command('export').description('write a report, steps, a capture or a whole prototype'));
  program
    .command('import <file>')
    .description('take in an exported prototype, adding only what this bench lacks')
    .option('--as <name>', 'its name here, if it is new to this bench')
    .addOption(operatorOption())
    .action(running(async () => (await import('./transfer.ts')).importFile));
  program
    .command('backup [destination]')
    .description('copy the database while it is in use, to a new file or a folder (default: "backups" beside it)')
    .action(running(async () => (await import('./transfer.ts')).backup));
}
