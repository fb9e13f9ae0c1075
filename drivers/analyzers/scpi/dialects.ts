import type { Dialect, SettingsChange } from '../../../app/bench/analyzer.ts';
import type { CalibrationState } from '../../../app/bench/reading.ts';
import type { Borrowed } from './session.ts';
import type { TraceScheme } from './traces.ts';

/** All that differs between SCPI analyzers. `<ch>` stands for the channel. */
export interface ScpiDialect {
  /** Matches "maker,model" from `*IDN?`. */
  recognise: RegExp;
  /** Lists the channels. Without it, channel 1 is used. */
  channels?: string;
  /** A state that only the user may change. Passed over if the query is not known. */
  precondition?: { query: string; reply: RegExp; otherwise: string };
  /** Each is read with `?` and set with a value. */
  settings: Record<keyof SettingsChange, string>;
  /** Has to be set before a power takes effect. Probed. */
  manualPower?: Borrowed;
  /** Probed, like the three that follow. */
  sweepType?: string;
  sweepSeconds?: string;
  sweepsPerTrigger?: string;
  averaging: { state?: string; count: string };
  traces: TraceScheme;
  /** Makes the analyzer wait for `trigger`. */
  hold: Borrowed[];
  /** Starts a sweep that `*OPC?` waits for. */
  trigger: string;
  /** `binary` asks for 64-bit floats. Their byte order is always found from the frequencies. */
  format: { header: string; text: string; binary?: string; byteOrder?: Borrowed; textOverSocket?: true };
  /** The first that is answered is used. */
  axis: string[];
  /** The first that is answered tells whether correction is on. */
  correction: string[];
  /** Tells of the correction of the selected trace, or of trace `<t>`. The first pattern that matches counts. */
  correctionDetail?: { query: string; replies: [RegExp, CalibrationState][] };
  /** A point smaller than this in both parts has not been measured yet. */
  unmeasuredBelow?: number;
  /** Unlocks the front panel over a raw socket, which has no signal for it. */
  local?: string;
}

function channelSettings(ifBandwidth: string): ScpiDialect['settings'] {
  return {
    startHz: 'SENS<ch>:FREQ:STAR',
    stopHz: 'SENS<ch>:FREQ:STOP',
    points: 'SENS<ch>:SWE:POIN',
    ifBandwidthHz: `SENS<ch>:${ifBandwidth}`,
    powerDbm: 'SOUR<ch>:POW',
  };
}

const CHANNEL_QUERIES = {
  sweepType: 'SENS<ch>:SWE:TYPE?',
  sweepSeconds: 'SENS<ch>:SWE:TIME?',
  averaging: { state: 'SENS<ch>:AVER?', count: 'SENS<ch>:AVER:COUN?' },
  correction: ['SENS<ch>:CORR:STAT?'],
};

const pna: ScpiDialect = {
  ...CHANNEL_QUERIES,
  recognise: /,(N52\d\d|E836\d|E5080|[MP]9[38]\d\d|P50\d\d)/i,
  channels: 'SYST:CHAN:CAT?',
  settings: channelSettings('BWID'),
  traces: {
    kind: 'named',
    catalog: 'CALC<ch>:PAR:CAT:EXT?',
    define: 'CALC<ch>:PAR:EXT',
    read: 'CALC<ch>:DATA? SDATA',
    display: { catalog: 'DISP:WIND:CAT?', feed: 'DISP:WIND:TRAC<t>:FEED' },
  },
  hold: [
    { header: 'SENS<ch>:SWE:MODE', value: 'HOLD', usual: 'CONT' },
    { header: 'TRIG:SOUR', value: 'IMM', usual: 'IMM' },
  ],
  trigger: 'SENS<ch>:SWE:MODE SING',
  format: {
    header: 'FORM',
    text: 'ASC,0',
    binary: 'REAL,64',
    byteOrder: { header: 'FORM:BORD', value: 'SWAP', usual: 'NORM' },
  },
  axis: ['CALC<ch>:X?', 'SENS<ch>:X?'],
  correctionDetail: {
    query: 'CALC<ch>:CORR:IND?',
    replies: [
      [/^MAST/i, 'corrected'],
      [/^(INT|DELT)/i, 'interpolated'],
      [/^/, 'uncorrected'],
    ],
  },
  local: 'SYST:LOC',
};

const ena: ScpiDialect = {
  ...CHANNEL_QUERIES,
  recognise: /,E50[67]\d/i,
  settings: channelSettings('BAND'),
  traces: {
    kind: 'numbered',
    prefix: 'CALC<ch>:PAR',
    most: 16,
    active: 'SERV:CHAN<ch>:TRAC:ACT?',
    read: 'CALC<ch>:DATA:SDAT?',
  },
  hold: [
    { header: 'TRIG:SOUR', value: 'BUS', usual: 'INT' },
    { header: 'INIT<ch>:CONT', value: 'ON', usual: 'ON' },
  ],
  trigger: 'TRIG:SING',
  format: {
    header: 'FORM:DATA',
    text: 'ASC',
    binary: 'REAL',
    byteOrder: { header: 'FORM:BORD', value: 'SWAP', usual: 'NORM' },
  },
  axis: ['SENS<ch>:FREQ:DATA?'],
  correctionDetail: { query: 'SENS<ch>:CORR:TYPE<t>?', replies: [[/^NONE/i, 'uncorrected']] },
};

const fieldfox: ScpiDialect = {
  recognise: /,N99\d\d/i,
  precondition: {
    query: 'INST:SEL?',
    reply: /^NA$/i,
    otherwise: 'The FieldFox is not in network analyzer mode. Press Mode and choose NA.',
  },
  settings: {
    startHz: 'SENS:FREQ:STAR',
    stopHz: 'SENS:FREQ:STOP',
    points: 'SENS:SWE:POIN',
    ifBandwidthHz: 'SENS:BWID',
    powerDbm: 'SOUR:POW',
  },
  manualPower: { header: 'SOUR:POW:ALC', value: 'MAN', usual: 'HIGH' },
  averaging: { count: 'SENS:AVER:COUN?' },
  traces: { kind: 'numbered', prefix: 'CALC:PAR', most: 4, layout: 'DISP:WIND:SPL', read: 'CALC:DATA:SDATA?' },
  hold: [{ header: 'INIT:CONT', value: '0', usual: '1' }],
  trigger: 'INIT:IMM',
  format: { header: 'FORM', text: 'ASC,0', binary: 'REAL,64' },
  axis: ['SENS:FREQ:DATA?'],
  // The factory calibration ends at the instrument's own ports, so the user's is the one that counts.
  correction: ['SENS:CORR:USER?', 'SENS:CORR?'],
};

const znb: ScpiDialect = {
  ...CHANNEL_QUERIES,
  recognise: /,Z(N[ABCDL]|V[ABLT])/i,
  channels: 'CONF:CHAN:CAT?',
  settings: channelSettings('BAND'),
  sweepsPerTrigger: 'SENS<ch>:SWE:COUN?',
  traces: { kind: 'named', catalog: 'CALC<ch>:PAR:CAT?', define: 'CALC<ch>:PAR:SDEF', read: 'CALC<ch>:DATA? SDAT' },
  hold: [
    { header: 'SYST:DISP:UPD', value: 'ON', usual: 'OFF' },
    { header: 'INIT<ch>:CONT', value: 'OFF', usual: 'ON' },
  ],
  trigger: 'INIT<ch>:IMM',
  format: {
    header: 'FORM',
    text: 'ASC',
    binary: 'REAL,64',
    byteOrder: { header: 'FORM:BORD', value: 'SWAP', usual: 'SWAP' },
  },
  axis: ['CALC<ch>:DATA:STIM?'],
  correctionDetail: {
    query: 'SENS<ch>:CORR:SST?',
    replies: [
      [/off/i, 'uncorrected'],
      [/^(cai|cal int|cav|ca\?)/i, 'interpolated'],
      [/^cal/i, 'corrected'],
      [/^/, 'uncorrected'],
    ],
  },
  local: '@LOC',
};

const cmt: ScpiDialect = {
  ...ena,
  recognise: /^(CMT|Planar|Copper Mountain)/i,
  precondition: {
    query: 'SYST:READ?',
    reply: /^\+?1$/,
    otherwise: 'The S2VNA program is running, but its analyzer is not ready. Check its USB cable and its power.',
  },
  settings: channelSettings('BWID'),
  sweepSeconds: undefined,
  format: { header: 'FORM:DATA', text: 'ASC', binary: 'REAL', textOverSocket: true },
  local: 'SYST:LOC',
};

const sna: ScpiDialect = {
  ...CHANNEL_QUERIES,
  recognise: /,SNA[56]\d/i,
  settings: channelSettings('BWID'),
  traces: { kind: 'by-parameter', prefix: 'CALC<ch>:PAR', show: 'DISP:WIND:TRAC<t>', read: 'SENS<ch>:DATA:CORR?' },
  hold: [
    { header: 'TRIG:SOUR', value: 'MAN', usual: 'INT' },
    { header: 'INIT<ch>:CONT', value: '1', usual: '1' },
  ],
  trigger: 'TRIG:SING',
  format: { header: 'FORM:DATA', text: 'ASC' },
  axis: ['CALC<ch>:DATA:XAXIS?', 'SENS<ch>:FREQ:DATA?'],
  unmeasuredBelow: 1e-10,
};

export const SCPI_DIALECTS = { pna, ena, fieldfox, znb, cmt, sna } satisfies Partial<Record<Dialect, ScpiDialect>>;
