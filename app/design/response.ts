import type { Sweep } from '../rf/sweep.ts';
import { type Chain, sweepChain } from '../rf/two-port.ts';
import { prototypeValues } from './chebyshev.ts';
import type { Branch, Filter } from './filter.ts';
import type { Spec } from './spec.ts';

/** Stands in for 0 Hz, where a capacitor has no finite reactance. */
const LOWEST_HZ = 1e-3;

/** The Chebyshev curve itself: lumped series resonators between ideal inverters. No real filter follows it. */
export function idealResponse(spec: Spec, hz: Float64Array): Sweep {
  const values = prototypeValues(spec.order, spec.rippleDb);
  return sweepChain(hz, spec.z0, (chain, at) => {
    const ratio = Math.max(at, LOWEST_HZ) / spec.centerHz;
    const detuning = ((ratio - 1 / ratio) * spec.centerHz) / spec.bandwidthHz;
    values.forEach((g, index) => {
      if (index > 0) chain.line(Math.PI / 2);
      chain.shunt(0, detuning / g);
    });
  });
}

/** A shorted line is Z tanh(α + jθ) and an open one Z coth(α + jθ), with α = θ / 2Q. */
function addBranch(chain: Chain, branch: Branch, hz: number, z0Ohm: number, unloadedQ: number): void {
  const twoTheta = ((branch.phiDeg * Math.PI) / 90) * (hz / branch.resonanceHz);
  const twoAlpha = twoTheta / (2 * unloadedQ);
  const { capacitanceF } = branch;
  const end = capacitanceF === null ? -1 : 1;
  const scale = branch.impedanceOhm / z0Ohm / Math.max(Math.cosh(twoAlpha) + end * Math.cos(twoTheta), 1e-16);
  const resistance = scale * Math.sinh(twoAlpha);
  const reactance = end * scale * Math.sin(twoTheta);
  chain.shunt(
    resistance,
    capacitanceF === null ? reactance : reactance - 1 / (2 * Math.PI * hz * capacitanceF * z0Ohm),
  );
}

/** The response of real lines and capacitors, without parasitics: lossless, or with the spec's unloaded Q. */
export function circuitResponse(spec: Spec, filter: Filter, hz: Float64Array, loss: 'lossless' | 'lossy'): Sweep {
  const unloadedQ = loss === 'lossy' ? spec.resonator.unloadedQ : Number.POSITIVE_INFINITY;
  return sweepChain(hz, spec.z0, (chain, at) => {
    filter.branches.forEach((branch, index) => {
      if (index > 0) chain.line(((filter.lines[index - 1].degrees * Math.PI) / 180) * (at / spec.centerHz));
      addBranch(chain, branch, Math.max(at, LOWEST_HZ), spec.z0, unloadedQ);
    });
  });
}
