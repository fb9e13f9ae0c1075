import type { Sweep } from '../../rf/sweep.ts';
import { addImaginary, addRotated, addScaled, Capacitor, Line, multiply } from './elements.ts';
import type { Ladder, Unknowns } from './ladder.ts';
import { type Axis, axisOf, Port } from './port.ts';

/** A branch has two nodes: where it meets the line, and the resonator's open end. */
export interface Nodes {
  line: Float64Array;
  open: Float64Array;
}

/** One branch and its share of the nodal equations. */
export interface Stage {
  capacitor: Capacitor;
  resonator: Line;
  /** The symmetric 2×2 block [line, mutual; mutual, open]; after elimination, the inverse of what remains of it. */
  block: Nodes & { mutual: Float64Array };
  /** The admittances that tie each node to the same one of the next branch. */
  link: Nodes;
  /** With port 1 driven, and with port 2. */
  volts: [Nodes, Nodes];
}

/** S11, S21 and S22 end to end, so that forward-only data is a prefix. */
export interface Stacked {
  all: Float64Array;
  traces: Float64Array[];
}

export function stacked(points: number): Stacked {
  const all = new Float64Array(6 * points);
  return { all, traces: [0, 1, 2].map((trace) => all.subarray(2 * points * trace, 2 * points * (trace + 1))) };
}

/** block −= link × previous × link, for one entry of the block. */
function subtractPrevious(entry: Float64Array, previous: Float64Array, left: Float64Array, right: Float64Array): void {
  for (let k = 0; k < entry.length; k += 2) {
    const re = left[k] * right[k] - left[k + 1] * right[k + 1];
    const im = left[k] * right[k + 1] + left[k + 1] * right[k];
    entry[k] -= re * previous[k] - im * previous[k + 1];
    entry[k + 1] -= re * previous[k + 1] + im * previous[k];
  }
}

function invertBlock({ line, mutual, open }: Stage['block']): void {
  for (let k = 0; k < line.length; k += 2) {
    const aRe = line[k];
    const aIm = line[k + 1];
    const bRe = mutual[k];
    const bIm = mutual[k + 1];
    const dRe = open[k];
    const dIm = open[k + 1];
    const detRe = aRe * dRe - aIm * dIm - bRe * bRe + bIm * bIm;
    const detIm = aRe * dIm + aIm * dRe - 2 * bRe * bIm;
    const scale = 1 / (detRe * detRe + detIm * detIm);
    const re = detRe * scale;
    const im = -detIm * scale;
    line[k] = dRe * re - dIm * im;
    line[k + 1] = dRe * im + dIm * re;
    mutual[k] = bIm * im - bRe * re;
    mutual[k + 1] = -bRe * im - bIm * re;
    open[k] = aRe * re - aIm * im;
    open[k + 1] = aRe * im + aIm * re;
  }
}

/** to −= block × link × from */
function propagate(to: Nodes, { line, mutual, open }: Stage['block'], link: Nodes, from: Nodes): void {
  const { line: toLine, open: toOpen } = to;
  const { line: linkLine, open: linkOpen } = link;
  const { line: fromLine, open: fromOpen } = from;
  for (let k = 0; k < line.length; k += 2) {
    const pRe = linkLine[k] * fromLine[k] - linkLine[k + 1] * fromLine[k + 1];
    const pIm = linkLine[k] * fromLine[k + 1] + linkLine[k + 1] * fromLine[k];
    const qRe = -linkOpen[k + 1] * fromOpen[k + 1];
    const qIm = linkOpen[k + 1] * fromOpen[k];
    toLine[k] -= line[k] * pRe - line[k + 1] * pIm + mutual[k] * qRe - mutual[k + 1] * qIm;
    toLine[k + 1] -= line[k] * pIm + line[k + 1] * pRe + mutual[k] * qIm + mutual[k + 1] * qRe;
    toOpen[k] -= mutual[k] * pRe - mutual[k + 1] * pIm + open[k] * qRe - open[k + 1] * qIm;
    toOpen[k + 1] -= mutual[k] * pIm + mutual[k + 1] * pRe + open[k] * qIm + open[k + 1] * qRe;
  }
}

/** S = drive × (V − t/√2) + directivity */
function readReflection(out: Float64Array, { drive, feed, directivity }: Port, volts: Float64Array): void {
  for (let k = 0; k < out.length; k += 2) {
    const re = volts[k] - feed[k] * Math.SQRT1_2;
    const im = volts[k + 1] - feed[k + 1] * Math.SQRT1_2;
    out[k] = drive[k] * re - drive[k + 1] * im + directivity[k];
    out[k + 1] = drive[k] * im + drive[k + 1] * re + directivity[k + 1];
  }
}

/** The ladder's nodal equations on one axis. They are block tridiagonal, so a solution costs the order times the points. */
export class Network {
  readonly ladder: Ladder;
  readonly axis: Axis;
  readonly stages: Stage[];
  readonly lines: Line[];
  readonly ports: Port[];
  readonly response: Stacked;
  /** Both feeds' transmissions multiplied. */
  readonly feeds: Float64Array;
  /** Those last solved for. */
  readonly unknowns: Unknowns;
  readonly #scratch: Float64Array;

  constructor(ladder: Ladder, hz: Float64Array) {
    const axis = axisOf(ladder, hz);
    const complex = (): Float64Array => new Float64Array(2 * hz.length);
    const nodes = (): Nodes => ({ line: complex(), open: complex() });
    this.ladder = ladder;
    this.axis = axis;
    this.stages = Array.from({ length: ladder.order }, () => ({
      capacitor: new Capacitor(axis.ratio),
      resonator: new Line(axis.ratio),
      block: { line: complex(), open: complex(), mutual: complex() },
      link: nodes(),
      volts: [nodes(), nodes()],
    }));
    this.lines = ladder.lineRadians.map(() => new Line(axis.ratio));
    this.ports = [new Port(ladder, 0, axis), new Port(ladder, 1, axis)];
    this.response = stacked(hz.length);
    this.feeds = complex();
    this.unknowns = new Float64Array(ladder.size);
    this.#scratch = complex();
  }

  /** The response is overwritten by the next solution. */
  solve(unknowns: Unknowns): Stacked {
    const { ladder, stages, lines, ports } = this;
    const { at, order } = ladder;
    this.unknowns.set(unknowns);
    ports[0].set(unknowns);
    ports[1].set(unknowns);
    for (let line = 0; line < order - 1; line++) {
      const radians = ladder.lineRadians[line] + unknowns[at.lineAngle + line];
      lines[line].set(Math.exp(unknowns[at.lineAdmittance + line]), unknowns[at.lineLoss], radians);
    }
    for (let branch = 0; branch < order; branch++) {
      this.#stampBranch(branch);
      this.#eliminate(branch);
    }
    for (let branch = order - 2; branch >= 0; branch--) {
      const { volts, block, link } = stages[branch];
      propagate(volts[0], block, link, stages[branch + 1].volts[0]);
      propagate(volts[1], block, link, stages[branch + 1].volts[1]);
    }
    this.#read();
    return this.response;
  }

  #stampBranch(branch: number): void {
    const { ladder, unknowns } = this;
    const { at, spec } = ladder;
    const { capacitor, resonator, block } = this.stages[branch];
    const strength = ladder.builtStrengths[branch] * Math.exp(unknowns[at.strength + branch]);
    const ratio = ladder.hzOf(unknowns[branch]) / spec.centerHz;
    const admittance = ladder.stub ? strength : spec.z0 / spec.resonator.impedanceOhm;
    // The length is whatever puts the resonance at its unknown: Z tan φ = 1 / (ωC) (Eq. 13).
    const radians = (ladder.stub ? Math.PI / 2 : Math.atan(admittance / (strength * ratio))) / ratio;
    resonator.set(admittance, radians / (2 * ladder.q(unknowns, branch)), radians);
    addScaled(block.open.fill(0), resonator.coth, admittance);
    if (ladder.stub) {
      block.line.set(block.open);
      addScaled(block.mutual.fill(0), resonator.csch, -admittance);
    } else {
      capacitor.set(strength, unknowns[at.esr + branch]);
      block.line.set(capacitor.admittance);
      addScaled(block.open, capacitor.admittance, 1);
      addScaled(block.mutual.fill(0), capacitor.admittance, -1);
    }
    addImaginary(block.line, this.axis.ratio, unknowns[at.pad + branch]);
  }

  #eliminate(branch: number): void {
    const { ladder, stages, lines, ports } = this;
    const { block, link, volts } = stages[branch];
    const last = branch === ladder.order - 1;
    if (last) addScaled(block.line, ports[1].admittance, 1);
    else {
      addScaled(block.line, lines[branch].coth, lines[branch].admittance);
      addScaled(link.line.fill(0), lines[branch].csch, -lines[branch].admittance);
      // Mutual only: a neighbour's stray capacitance counts as part of the branch's own resonance.
      addImaginary(link.open.fill(0), this.axis.ratio, -this.unknowns[ladder.at.coupling + branch]);
    }
    for (let side = 0; side < 2; side++) {
      volts[side].line.fill(0);
      volts[side].open.fill(0);
    }
    if (branch === 0) {
      addScaled(block.line, ports[0].admittance, 1);
      invertBlock(block);
      multiply(volts[0].line, block.line, ports[0].drive);
      multiply(volts[0].open, block.mutual, ports[0].drive);
    } else {
      const previous = stages[branch - 1];
      addScaled(block.line, lines[branch - 1].coth, lines[branch - 1].admittance);
      subtractPrevious(block.line, previous.block.line, previous.link.line, previous.link.line);
      subtractPrevious(block.mutual, previous.block.mutual, previous.link.line, previous.link.open);
      subtractPrevious(block.open, previous.block.open, previous.link.open, previous.link.open);
      invertBlock(block);
      propagate(volts[0], block, previous.link, previous.volts[0]);
    }
    if (last) {
      multiply(volts[1].line, block.line, ports[1].drive);
      multiply(volts[1].open, block.mutual, ports[1].drive);
    }
  }

  #read(): void {
    const { stages, ports, unknowns } = this;
    const { at, order } = this.ladder;
    const { traces } = this.response;
    readReflection(traces[0], ports[0], stages[0].volts[0].line);
    readReflection(traces[2], ports[1], stages[order - 1].volts[1].line);
    const transmitted = multiply(this.#scratch, ports[1].drive, stages[order - 1].volts[0].line);
    multiply(this.feeds, ports[0].feed, ports[1].feed);
    addRotated(transmitted, this.feeds, unknowns[at.leakage], unknowns[at.leakage + 1]);
    addRotated(traces[1].fill(0), transmitted, 1 + unknowns[at.tracking], unknowns[at.tracking + 1]);
  }

  sweep(unknowns: Unknowns): Sweep {
    const [S11, S21, S22] = this.solve(unknowns).traces.map((trace) => trace.slice());
    return { hz: this.axis.hz, z0Ohm: this.ladder.spec.z0, traces: { S11, S21, S22 } };
  }
}
