import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MODELS, type ModelName } from '../../drivers/simulator/models/catalog.ts';
import { overSocket, simulator } from './clients.ts';

describe('the SCPI grammar', () => {
  test.each(['SENS1:FREQ:STAR?', 'sense:frequency:start?', ':SENSe1:FREQ:START?'])(
    '%s is understood',
    async (query) => {
      expect(await (await simulator()).operate(query)).toBe('+7.00000000000E+008');
    },
  );

  test.each([
    ['SENS1:FREQU:STAR?', -113],
    ['SENS1:FREQ:STAR?;SENS1:FREQ:STOP 1e9', -113],
    ['*IDN', -113],
    ['SENS2:FREQ:STAR?', -114],
    ['SENS1:FREQ:STAR', -109],
    ['SENS1:FREQ:STAR soon', -104],
    ['SENS1:FREQ:STAR 1 parsec', -131],
    ['SENS1:FREQ:STAR 1e999', -222],
    ['*IDN? 1', -108],
    ['CALC1:PAR:SEL CH1_S11_1', -104],
    ['TRIG:SOUR BUS', -224],
  ])('%s queues error %d', async (command, code) => {
    const sim = await simulator();
    await sim.operate(command);
    expect(Number.parseInt(await sim.operate('SYST:ERR?'), 10)).toBe(code);
    expect(await sim.operate('SYST:ERR?')).toBe('+0,"No error"');
  });

  test('a header after a semicolon goes on from the one before, and units are read', async () => {
    const sim = await simulator();
    expect(await sim.operate('SENS:FREQ:STAR 0.75 GHz;STOP 850MHZ;*OPC?;CENT?;:SENS:SWE:POIN?')).toBe(
      '+1;+8.00000000000E+008;+11',
    );
  });

  test('a string may hold separators and doubled quotes', async () => {
    const sim = await simulator();
    expect(await sim.operate("CALC:PAR:EXT 'a;b''s',S22;SEL 'a;b''s';SEL?")).toBe(`"a;b's"`);
  });

  test('a refused query gets no reply at all', async () => {
    const { wire } = await overSocket();
    wire.send('NO:SUCH?\n');
    expect(await wire.ask('SYST:ERR?')).toBe('-113,"Undefined header"');
  });

  test('settings are clamped and rounded without an error', async () => {
    const sim = await simulator();
    await sim.operate('SENS:SWE:POIN 1e9;:SENS:BWID 1234;:SOUR:POW 99');
    expect(sim.state().stimulus).toMatchObject({ points: 100_003, ifBandwidthHz: 1500, powerDbm: 13 });
    expect(await sim.operate('*ESR?')).toBe('+0');
  });

  test('the error queue overflows instead of growing', async () => {
    const sim = await simulator();
    for (let count = 0; count < 150; count++) await sim.operate('NO');
    const errors: string[] = [];
    for (let count = 0; count < 101; count++) errors.push(await sim.operate('SYST:ERR?'));
    expect(errors.slice(-2)).toEqual(['-350,"Queue overflow"', '+0,"No error"']);
  });

  test('old firmware, another identity and another channel can be asked for', async () => {
    const sim = await simulator({ unknown: /^SYST:LOC/, identity: 'Acme,V1,0,1', channel: 3 });
    await sim.operate('SYST:LOC');
    expect(sim.commands).toEqual([{ command: 'SYST:LOC', refusal: 'Undefined header' }]);
    expect(await sim.operate('*IDN?;SYST:CHAN:CAT?;:SENS3:SWE:POIN?')).toBe('Acme,V1,0,1;"3";+11');
  });
});

describe.each(Object.keys(MODELS) as ModelName[])('%s', (model) => {
  const hasNoTerminal = process.platform === 'win32' && MODELS[model].transports[0] === 'serial';

  test.skipIf(hasNoTerminal)('takes any mix of words and bytes without failing', async () => {
    const sim = await simulator({ model });
    const header = fc.constantFrom(
      ...[
        'CALC1:DATA?',
        'CALC:DATA:SDAT?',
        'CALC:PAR9:DEF',
        'CALC:PAR:COUN',
        'CALC:PAR:DEL:ALL',
        'SENS:FREQ:SPAN',
        'FORM',
      ],
      ...['SENS:DATA:CORR?', 'INIT', 'TRIG:SING', '*RST', 'VNA:TRAC:DATA?', 'VNA:FREQ:STOP', 'scan', 'sweep', 'data'],
    );
    const word = fc.constantFrom('SDATA', 'S21', '0', '-1', '7', '135', '1e30', '"', "'a'", ';', ',', 'constructor');
    const sentence = fc.tuple(header, fc.array(word, { maxLength: 4 })).map((parts) => parts.flat().join(' '));
    const bytes = fc.uint8Array({ minLength: 10, maxLength: 10 }).map((some) => Buffer.from(some).toString('latin1'));
    await fc.assert(
      fc.asyncProperty(fc.oneof(sentence, bytes), async (command) => typeof (await sim.operate(command)) === 'string'),
      { seed: 4, numRuns: 300 },
    );
  });
});
