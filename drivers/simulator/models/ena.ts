import { PARAMETERS, type Parameter, traceDb } from '../../../app/rf/sweep.ts';
import { type Chassis, type Origin, SERIAL_NUMBER } from '../instrument.ts';
import { type DataFormat, KEYSIGHT_STYLE, PLAIN_STYLE } from '../scpi/numbers.ts';
import type { Manners } from '../scpi/scpi-analyzer.ts';
import { BusTriggered } from './bus-triggered.ts';
import { drivenBy, NumberedTraces } from './numbered-traces.ts';

const FORMAT_BITS: Record<string, DataFormat['bits']> = { ASC: 0, REAL: 64, REAL32: 32 };

const ENA_MANNERS: Manners = {
  identity: `Agilent Technologies,E5071C,${SERIAL_NUMBER},B.13.30`,
  style: { ...KEYSIGHT_STYLE, blockDigits: 6 },
};

/** A Keysight ENA E5071C. */
export class Ena extends BusTriggered {
  readonly #traces = new NumberedTraces(16);

  constructor(chassis: Chassis, manners = ENA_MANNERS) {
    super(chassis, manners, ['BUS']);
    const traces = this.#traces;
    this.add({
      ...traces.commands('CALCulate@', this.style),
      ...this.byteOrderCommand(),
      'FORMat:DATA': {
        set: ({ args }) => {
          const bits = FORMAT_BITS[args.choice('ASCii', 'REAL', 'REAL32')];
          // `REAL,64` is refused as a whole, and must leave the format alone.
          if (args.empty) this.format.bits = bits;
        },
        query: () => Object.keys(FORMAT_BITS).find((name) => FORMAT_BITS[name] === this.format.bits) ?? '',
      },
      'CALCulate@[:SELected]:DATA:SDATa': {
        query: ({ origin }) => this.dataReply(origin, this.read(traces.parameterOf(traces.active), 0)),
      },
      'CALCulate@:TRACe#:DATA:SDATa': {
        query: ({ origin, suffix }) => this.dataReply(origin, this.read(traces.parameterOf(suffix), 0)),
      },
      // As displayed: decibels, each followed by a zero.
      'CALCulate@[:SELected]:DATA:FDATa': {
        query: ({ origin }) => {
          const trace = this.read(traces.parameterOf(traces.active), 0);
          const db = traceDb(trace);
          return this.dataReply(
            origin,
            trace.map((_, at) => (at % 2 ? 0 : db[at / 2])),
          );
        },
      },
      'SENSe@:CORRection:TYPE#': {
        query: ({ suffix }) => {
          traces.parameterOf(suffix);
          return this.channel.correction === 'uncorrected' ? 'NONE,0,0' : 'SOLT2,1,2';
        },
      },
      'SERVice:CHANnel:ACTive': { query: () => this.style.integer(chassis.channelNumber) },
      'SERVice:CHANnel@:TRACe:ACTive': { query: () => this.style.integer(traces.active) },
    });
  }

  protected setUp(): Record<string, unknown> {
    return { ...this.trigger, traces: this.#traces.parameters, selected: this.#traces.active };
  }

  protected override preset(): void {
    super.preset();
    this.#traces.setCount(1);
  }

  /** A full two-port calibration drives both ports. */
  protected measured(): readonly Parameter[] {
    return this.channel.correction === 'uncorrected' ? drivenBy(this.#traces.parameters) : PARAMETERS;
  }
}

/** Copper Mountain's S2VNA program, which speaks the ENA's language. */
export class CopperMountain extends Ena {
  constructor(chassis: Chassis) {
    super(chassis, { identity: `CMT, M5065, ${SERIAL_NUMBER}, 25.3.1/2`, style: PLAIN_STYLE, hasLocalCommand: true });
    this.add({
      ...this.parameterDataCommands(0),
      'SYSTem:READy': { query: () => '1' },
      'SYSTem:LOCal': { set: () => this.goToLocal() },
    });
  }

  /** The socket carries no binary data, whatever format is set. */
  protected override formatFor(origin: Origin): DataFormat {
    return origin === 'socket' ? { ...this.format, bits: 0 } : this.format;
  }
}
