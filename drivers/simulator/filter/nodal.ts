import { Complex, ONE, ZERO } from '../complex.ts';
import { joined, type Scattering, symmetric, turnedRound } from '../scattering.ts';
import type { Branch, Circuit, Feed, Span } from './circuit.ts';

const NEPERS_PER_DB = Math.LN10 / 20;

/** These keep the admittance matrix well scaled for an ideal stub's joint and a lossless half-wave line. */
const LEAST_OHM = 1e-6;
const LEAST_NEPERS = 1e-9;

/** sinh and cosh of (nepers + j radians). */
function hyperbolic(nepers: number, radians: number): { sinh: Complex; cosh: Complex } {
  const sinh = Math.sinh(nepers);
  const cosh = Math.sqrt(1 + sinh * sinh);
  const sin = Math.sin(radians);
  const cos = Math.cos(radians);
  return { sinh: new Complex(sinh * cos, cosh * sin), cosh: new Complex(cosh * cos, sinh * sin) };
}

export function seriesReactanceOhm(branch: Branch, omega: number): number {
  return omega * branch.eslH - (branch.kind === 'stub' ? 0 : 1 / (omega * branch.capacitanceF));
}

function resonatorAdmittance(branch: Branch, omega: number): Complex {
  const radians = (omega * branch.lengthM) / branch.velocityMPerS;
  const { sinh, cosh } = hyperbolic(radians / (2 * branch.q), radians);
  const openEnd = new Complex(branch.leakSiemens, omega * branch.ferruleF);
  if (branch.kind === 'ceramic') return cosh.over(sinh.scaled(branch.impedanceOhm)).plus(openEnd);
  const load = openEnd.scaled(branch.impedanceOhm);
  return sinh.plus(load.times(cosh)).over(cosh.plus(load.times(sinh)).scaled(branch.impedanceOhm));
}

/** A line's entries in the admittance matrix: on the diagonal at each end, and between its ends. */
function lineAdmittances(span: Span, relativeHz: number): { own: Complex; mutual: Complex } {
  const nepers = Math.max(span.lossDb * NEPERS_PER_DB * Math.sqrt(relativeHz), LEAST_NEPERS);
  const { sinh, cosh } = hyperbolic(nepers, (span.degrees * Math.PI * relativeHz) / 180);
  const transfer = sinh.scaled(span.impedanceOhm).inverse();
  return { own: cosh.times(transfer), mutual: transfer.scaled(-1) };
}

/**
 * The nodal admittance matrix with both ports terminated. Nodes alternate: a branch's resonator, then its tap on the
 * main line. That makes the matrix symmetric with two bands above the diagonal, and `bands[k][row]` is Y[row, row + k].
 */
function admittanceBands(circuit: Circuit, hz: number): Complex[][] {
  const omega = 2 * Math.PI * hz;
  const diagonal: Complex[] = [];
  const first: Complex[] = [];
  const second: Complex[] = [];
  for (const branch of circuit.branches) {
    const series = new Complex(Math.max(branch.esrOhm, LEAST_OHM), seriesReactanceOhm(branch, omega)).inverse();
    diagonal.push(series.plus(resonatorAdmittance(branch, omega)), series.plus(new Complex(0, omega * branch.padF)));
    first.push(series.scaled(-1), ZERO);
    second.push(ZERO, ZERO);
  }
  const stamp = (node: number, own: Complex, mutual: Complex): void => {
    diagonal[node] = diagonal[node].plus(own);
    diagonal[node + 2] = diagonal[node + 2].plus(own);
    second[node] = mutual;
  };
  circuit.spans.forEach((span, index) => {
    const coupling = new Complex(0, omega * span.couplingF);
    const line = lineAdmittances(span, hz / circuit.centerHz);
    stamp(2 * index, coupling, coupling.scaled(-1));
    stamp(2 * index + 1, line.own, line.mutual);
  });
  for (const port of [1, diagonal.length - 1]) diagonal[port] = diagonal[port].plus(new Complex(1 / circuit.z0Ohm, 0));
  return [diagonal, first, second];
}

/** S = 2 Z / Z0 − 1 at the two end taps, with Z = Y⁻¹ from an L D Lᵀ factorisation of Y. */
function ladderScattering(circuit: Circuit, hz: number): Scattering {
  const [diagonal, first, second] = admittanceBands(circuit, hz);
  const last = diagonal.length - 1;
  // A unit current into port 1, carried through the elimination. The next two nodes are all that it can reach.
  let [current, nextCurrent] = [ZERO, ONE];
  let z11 = ZERO;
  for (let node = 0; node < last; node++) {
    const pivot = diagonal[node].inverse();
    const near = first[node].times(pivot);
    const far = second[node].times(pivot);
    z11 = z11.plus(current.times(current).times(pivot));
    diagonal[node + 1] = diagonal[node + 1].minus(near.times(first[node]));
    first[node + 1] = first[node + 1].minus(near.times(second[node]));
    if (node + 2 <= last) diagonal[node + 2] = diagonal[node + 2].minus(far.times(second[node]));
    [current, nextCurrent] = [nextCurrent.minus(near.times(current)), far.times(current).scaled(-1)];
  }
  const z22 = diagonal[last].inverse();
  const z21 = current.times(z22);
  const scale = 2 / circuit.z0Ohm;
  const transmission = z21.scaled(scale).plus(Complex.polar(circuit.leakage.magnitude, circuit.leakage.radians));
  return {
    S11: z11.plus(current.times(z21)).scaled(scale).minus(ONE),
    S21: transmission,
    S12: transmission,
    S22: z22.scaled(scale).minus(ONE),
  };
}

/** From the analyzer inwards: the connector's stray capacitance, then a matched line. */
function feedScattering(feed: Feed, omega: number, z0Ohm: number): Scattering {
  const stray = new Complex(0, omega * feed.connectorF * z0Ohm);
  const through = stray.scaled(0.5).plus(ONE).inverse();
  const line = Complex.polar(Math.exp(-feed.lossDb * NEPERS_PER_DB), -omega * feed.delayS);
  return joined(symmetric(through.minus(ONE), through), symmetric(ZERO, line));
}

/** The filter as seen at its connectors. */
export function circuitScattering(circuit: Circuit, hz: number): Scattering {
  const omega = 2 * Math.PI * hz;
  const input = feedScattering(circuit.feeds[0], omega, circuit.z0Ohm);
  const output = turnedRound(feedScattering(circuit.feeds[1], omega, circuit.z0Ohm));
  return joined(joined(input, ladderScattering(circuit, hz)), output);
}
