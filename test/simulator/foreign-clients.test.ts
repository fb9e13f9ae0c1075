import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { MODELS, type ModelName } from '../../drivers/simulator/models/catalog.ts';
import { hasModule, PYTHON } from '../support/python.ts';
import { DISTINCT, expectClose, numbers, portOf, STIMULUS, simulator } from './clients.ts';

// Clients that others wrote keep our drivers and our simulator from sharing a mistake.

const run = promisify(execFile);
const hasPyvisa = hasModule('pyvisa_py');
const hasLxi = spawnSync('lxi', ['--version']).status === 0;

const BUS_SWEEP = ['TRIG:SOUR BUS', 'CALC1:PAR2:SEL', 'TRIG:SING'];
const ROHDE_SCHWARZ = {
  trigger: ['FORM REAL,64', 'INIT1:CONT OFF', 'INIT1:IMM'],
  read: 'CALC1:DATA? SDAT',
  bigEndian: false,
};

/** How each maker's manual has S21 read. */
const RECIPES = {
  pna: { trigger: ['FORM REAL,64', 'SENS1:SWE:MODE SING'], read: 'CALC1:DATA? SDATA', bigEndian: true },
  ena: { trigger: ['FORM:DATA REAL', ...BUS_SWEEP], read: 'CALC1:DATA:SDAT?', bigEndian: true },
  fieldfox: {
    trigger: ['FORM REAL,64', 'CALC:PAR2:SEL', 'INIT:CONT 0', 'INIT:IMM'],
    read: 'CALC:DATA:SDATA?',
    bigEndian: false,
  },
  znb: ROHDE_SCHWARZ,
  zva: ROHDE_SCHWARZ,
  cmt: { trigger: BUS_SWEEP, read: 'CALC1:DATA:SDAT?' },
  sna: { trigger: ['TRIG:SOUR MAN', 'TRIG:SING'], read: 'SENS:DATA:CORR? S21' },
};

describe.skipIf(!hasPyvisa)('pyvisa-py', () => {
  test.each(['socket', 'vxi11'] as const)('reads 4,001 points from every SCPI family over %s', async (transport) => {
    const models = (Object.keys(RECIPES) as ModelName[]).filter((model) =>
      MODELS[model].transports.includes(transport),
    );
    const stimulus = { ...STIMULUS, points: 4001 };
    const sims = await Promise.all(models.map((model) => simulator({ model, transport, stimulus, portmapperPort: 0 })));
    const jobs = sims.map(({ resource, portmapperPort }, index) => ({
      ...RECIPES[models[index]],
      portmapperPort,
      // Without the core's port, so that the client has to ask the portmapper.
      resource: resource.replace(/,\d+/, ''),
    }));
    const script = join(import.meta.dirname, 'pyvisa_client.py');
    const { stdout } = await run(PYTHON, [script, JSON.stringify(jobs)], { maxBuffer: 1 << 24 });
    const results = JSON.parse(stdout);
    expect(results).toHaveLength(transport === 'socket' ? 7 : 6);
    sims.forEach((sim, index) => {
      expect(results[index]).toMatchObject({
        identity: expect.stringContaining('SIMULATED'),
        error: expect.stringMatching(/^\+?0,/),
      });
      expectClose(results[index].values, sim.lastSweep!.traces.S21!);
    });
  });
});

describe.skipIf(!hasLxi)('lxi-tools', () => {
  const lxi = async (verb: string, ...words: string[]) =>
    (await run('lxi', [verb, '--address', '127.0.0.1', '--timeout', '20', ...words])).stdout.trim();

  async function converse(...how: string[]) {
    expect(await lxi('scpi', ...how, '*IDN?')).toContain('N5222B');
    await lxi('scpi', ...how, "CALC1:PAR:SEL 'CH1_S11_1'");
    expectClose(numbers(await lxi('scpi', ...how, 'CALC1:DATA? SDATA')), DISTINCT.S11);
    expect(await lxi('benchmark', ...how, '--count', '20')).toMatch(/requests\/second/);
  }

  test('talks to it over a socket', async () => {
    await converse('--raw', '--port', `${portOf((await simulator()).resource)}`);
  });

  test('talks to it over VXI-11', async ({ skip }) => {
    const sim = await simulator({ transport: 'vxi11', portmapperPort: 111 }).catch((error) => skip(error.message));
    expect(sim.resource).toBe('TCPIP0::127.0.0.1::inst0::INSTR');
    await converse();
  });
});
