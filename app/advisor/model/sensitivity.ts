// Exact derivatives by Tellegen's theorem: a change dY of the nodal matrix changes Spq by −Vpᵀ dY Vq, where Vp holds the
// node voltages with port p driven. One solution of the network thus yields the derivative by every unknown.
import { addImaginary, addRotated, addScaled, type Line, multiply, rotate } from './elements.ts';
import { ECHOES } from './ladder.ts';
import { type Network, type Stacked, stacked } from './network.ts';

/** One node's voltages with port 1 driven and with port 2. */
type Node = [Float64Array, Float64Array];

/** The effect of dY in the one matrix entry (a, b). */
function addEntry(out: Float64Array, dY: Float64Array, a: Node, b: Node): void {
  const a1 = a[0];
  const a2 = a[1];
  const b1 = b[0];
  const b2 = b[1];
  const length = dY.length;
  for (let k = 0; k < length; k += 2) {
    const pRe = dY[k] * a1[k] - dY[k + 1] * a1[k + 1];
    const pIm = dY[k] * a1[k + 1] + dY[k + 1] * a1[k];
    const qRe = dY[k] * a2[k] - dY[k + 1] * a2[k + 1];
    const qIm = dY[k] * a2[k + 1] + dY[k + 1] * a2[k];
    out[k] -= pRe * b1[k] - pIm * b1[k + 1];
    out[k + 1] -= pRe * b1[k + 1] + pIm * b1[k];
    out[length + k] -= pRe * b2[k] - pIm * b2[k + 1];
    out[length + k + 1] -= pRe * b2[k + 1] + pIm * b2[k];
    out[2 * length + k] -= qRe * b2[k] - qIm * b2[k + 1];
    out[2 * length + k + 1] -= qRe * b2[k + 1] + qIm * b2[k];
  }
}

/** The derivatives of a network's response, at the unknowns that it was last solved for. */
export class Sensitivity {
  readonly #network: Network;
  readonly #lineNodes: Node[];
  readonly #openNodes: Node[];
  readonly #dY: Float64Array;
  readonly #pair: Node;
  readonly #ones: Float64Array;
  readonly #inverseRatio: Float64Array;
  readonly #direct: Stacked;

  constructor(network: Network) {
    const { ratio } = network.axis;
    const complex = (): Float64Array => new Float64Array(2 * ratio.length);
    this.#network = network;
    this.#lineNodes = network.stages.map(({ volts }) => [volts[0].line, volts[1].line]);
    this.#openNodes = network.stages.map(({ volts }) => [volts[0].open, volts[1].open]);
    this.#dY = complex();
    this.#pair = [complex(), complex()];
    this.#ones = new Float64Array(ratio.length).fill(1);
    this.#inverseRatio = ratio.map((value) => 1 / value);
    this.#direct = stacked(ratio.length);
  }

  /** Writes the derivative by one unknown, stacked like the response. */
  derive(index: number, out: Float64Array): void {
    const { ladder, axis, lines } = this.#network;
    const group = ladder.groupOf[index];
    const member = index - ladder.at[group];
    const lineNodes = this.#lineNodes;
    const dY = this.#dY.fill(0);
    out.fill(0);
    switch (group) {
      case 'offset':
      case 'strength':
      case 'logQ':
      case 'esr':
        this.#ofBranch(out, group, member);
        return;
      case 'pad':
        addImaginary(dY, axis.ratio, 1);
        addEntry(out, dY, lineNodes[member], lineNodes[member]);
        return;
      case 'lineAngle':
        this.#ofPropagation(out, lines[member], lineNodes[member], lineNodes[member + 1], 0, 1);
        return;
      case 'lineAdmittance':
        this.#ofAdmittance(out, lines[member], lineNodes[member], lineNodes[member + 1]);
        return;
      case 'lineLoss':
        for (let line = 0; line < lines.length; line++) {
          this.#ofPropagation(out, lines[line], lineNodes[line], lineNodes[line + 1], 1, 0);
        }
        return;
      case 'coupling':
        addImaginary(dY, axis.ratio, -1);
        addEntry(out, dY, this.#openNodes[member], this.#openNodes[member + 1]);
        addEntry(out, dY, this.#openNodes[member + 1], this.#openNodes[member]);
        return;
      case 'feedAngle':
        this.#ofFeed(out, member, this.#ones, 0, -1);
        return;
      case 'feedDelay':
        this.#ofFeed(out, member, axis.offset, 0, -1);
        return;
      case 'feedLoss':
        this.#ofFeed(out, member, axis.ratio, -1, 0);
        return;
      default:
        this.#ofResidue(out, group, member);
    }
  }

  #ofBranch(out: Float64Array, group: 'offset' | 'strength' | 'logQ' | 'esr', branch: number): void {
    const { ladder, stages, unknowns } = this.#network;
    const { capacitor, resonator } = stages[branch];
    const open = this.#openNodes[branch];
    const far = ladder.stub ? this.#lineNodes[branch] : null;
    const ratio = ladder.hzOf(unknowns[branch]) / ladder.spec.centerHz;
    const loss = resonator.nepers / resonator.radians;
    const b = capacitor.susceptance;
    // How the resonator's length gives way to the capacitor, at a fixed resonance.
    const give = ladder.stub ? 0 : (-resonator.admittance * b) / ((b * ratio) ** 2 + resonator.admittance ** 2);
    if (group === 'offset') {
      const radians = ((give - resonator.radians) / ratio) * (ladder.spec.bandwidthHz / ladder.spec.centerHz);
      this.#ofPropagation(out, resonator, open, far, loss * radians, radians);
    } else if (group === 'logQ') {
      this.#ofPropagation(out, resonator, open, far, -resonator.nepers, 0);
    } else if (far) {
      if (group === 'strength') this.#ofAdmittance(out, resonator, open, far);
    } else {
      if (group === 'strength') this.#ofPropagation(out, resonator, open, null, loss * give, give);
      const dY = multiply(this.#dY, capacitor.admittance, capacitor.admittance);
      if (group === 'strength') rotate(dY, this.#inverseRatio, 0, -1 / b);
      else rotate(dY, this.#ones, -1, 0);
      const across = this.#pair;
      for (let side = 0; side < 2; side++) {
        across[side].set(this.#lineNodes[branch][side]);
        addScaled(across[side], open[side], -1);
      }
      addEntry(out, dY, across, across);
    }
  }

  /** Of a line's loss and length. One without a far node is shorted. */
  #ofPropagation(out: Float64Array, line: Line, near: Node, far: Node | null, nepers: number, radians: number): void {
    const { ratio } = this.#network.axis;
    const dY = this.#dY;
    rotate(multiply(dY, line.csch, line.csch), ratio, -line.admittance * nepers, -line.admittance * radians);
    addEntry(out, dY, near, near);
    if (!far) return;
    addEntry(out, dY, far, far);
    rotate(multiply(dY, line.csch, line.coth), ratio, line.admittance * nepers, line.admittance * radians);
    addEntry(out, dY, near, far);
    addEntry(out, dY, far, near);
  }

  #ofAdmittance(out: Float64Array, line: Line, near: Node, far: Node): void {
    const dY = this.#dY;
    addScaled(dY.fill(0), line.coth, line.admittance);
    addEntry(out, dY, near, near);
    addEntry(out, dY, far, far);
    addScaled(dY.fill(0), line.csch, -line.admittance);
    addEntry(out, dY, near, far);
    addEntry(out, dY, far, near);
  }

  /** Of a change `#dY` in the reflection that the ladder sees at a port: it sends back the waves that leave there. */
  #ofReflection(out: Float64Array, side: number): void {
    const { ports, ladder } = this.#network;
    const { admittance, feed } = ports[side];
    const end = this.#lineNodes[side * (ladder.order - 1)];
    for (let driven = 0; driven < 2; driven++) {
      // j × (√2 V − incident) / (1 + Γ); the j undoes addEntry's sign.
      const wave = this.#pair[driven];
      const volts = end[driven];
      const incident = driven === side ? 1 : 0;
      for (let k = 0; k < wave.length; k += 2) {
        const re = Math.SQRT2 * volts[k] - incident * feed[k];
        const im = Math.SQRT2 * volts[k + 1] - incident * feed[k + 1];
        wave[k] = -(re * admittance[k + 1] + im * (1 + admittance[k])) / 2;
        wave[k + 1] = (re * (1 + admittance[k]) - im * admittance[k + 1]) / 2;
      }
    }
    addEntry(out, this.#dY, this.#pair, this.#pair);
  }

  /** Of a change (re + j im) × shape in the logarithm of a feed's transmission. */
  #ofFeed(out: Float64Array, side: number, shape: Float64Array, re: number, im: number): void {
    const { ports, response } = this.#network;
    const { all, traces } = this.#direct;
    const own = traces[2 * side];
    all.set(response.all);
    traces[2 - 2 * side].fill(0);
    addScaled(own, ports[side].directivity, -1);
    rotate(own, shape, 2 * re, 2 * im);
    rotate(traces[1], shape, re, im);
    out.set(all);
    this.#dY.set(ports[side].reflection);
    rotate(this.#dY, shape, 2 * re, 2 * im);
    this.#ofReflection(out, side);
  }

  #ofResidue(
    out: Float64Array,
    group: 'connector' | 'leakage' | 'tracking' | 'directivity' | 'match',
    member: number,
  ): void {
    const { ports, response, feeds, axis } = this.#network;
    const dY = this.#dY;
    const imaginary = member % 2;
    if (group === 'leakage' || group === 'tracking') {
      addRotated(dY, group === 'leakage' ? feeds : response.traces[1], 1 - imaginary, imaginary);
      out.set(dY, dY.length);
      return;
    }
    const side = group === 'connector' ? member : Math.floor(member / (2 * ECHOES));
    if (group === 'connector') addImaginary(dY, axis.ratio, -1 / 2);
    else addRotated(dY, axis.echoes[(member >> 1) % ECHOES], 1 - imaginary, imaginary);
    if (group !== 'match') out.set(dY, 2 * side * dY.length);
    if (group === 'directivity') return;
    multiply(dY, multiply(dY, dY, ports[side].feed), ports[side].feed);
    this.#ofReflection(out, side);
  }
}
