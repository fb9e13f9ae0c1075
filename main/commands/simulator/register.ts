import type { Command } from 'commander';

export function addSimulatorCommands(program: Command): void {
  program
    .command('simulate')
    .description('run a simulated analyzer on loopback, measuring a mistuned filter, and print its resource string')
    .option(
      '--model <name>',
      'pna, ena, fieldfox, znb, cmt, sna, shockline, hp8753, librevna, nanovna, nanovna-v2 and others',
      'pna',
    )
    .option('--transport <name>', "socket, vxi11, hislip or serial (default: the model's first)")
    .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)')
    .option('--portmapper', 'for vxi11: also answer on port 111, where most clients ask')
    .option('--spec <spec>', 'the filter: a spec file, or a built-in name', 'paper-800')
    .option('--seed <number>', 'another seed gives another filter', '1')
    .option('--rough', 'add coupling between neighbours, mismatch, leakage and an imperfect calibration')
    .option('--unkind <build>', 'build the filter in a way that is hard to tune; --list names the builds')
    .option('--points <count>', 'the number of points (default: 401, or all that the model has)')
    .option('--sweep-ms <ms>', 'how long a sweep takes', '30')
    .option('--connect <what>', 'filter, distinct (four different traces), short, open, load or through', 'filter')
    .option('--raw', 'switch the correction off')
    .option('--habit <names...>', 'set it up as its user might: trace maths, a partial calibration and others')
    .option('--fault <kinds...>', 'strike the first replies that carry data with these faults, in turn')
    .option('--fault-every <count>', 'go on striking, one data reply in this many')
    .option('--console', 'take work on the filter, connections and faults from standard input')
    .option('--list', 'list the models, faults, habits and unkind builds')
    .action(async (_options: unknown, command: Command) => {
      const { simulate } = await import('./simulate.ts');
      await simulate(command.optsWithGlobals());
    });
}
