import type { Synthesis } from '../kind.ts';
import { quarterWaveM, shuntLine } from '../line.ts';

export const synthesis: Synthesis = {
  realise: ({ resonator }, slopeOhm, resonanceHz) => ({
    resonanceHz,
    slopeOhm,
    phiDeg: 90,
    capacitanceF: null,
    lengthM: quarterWaveM(resonator.epsR, resonanceHz),
    // An open quarter-wave stub has the slope πZ/4.
    impedanceOhm: (4 * slopeOhm) / Math.PI,
  }),
  retune: (spec, branch, resonanceHz) => synthesis.realise(spec, branch.slopeOhm, resonanceHz),
  refit: (_, branch, { lengthM = branch.lengthM }) => ({
    ...branch,
    lengthM,
    resonanceHz: (branch.resonanceHz * branch.lengthM) / lengthM,
  }),
  shunt: (chain, branch, hz, z0Ohm, unloadedQ) => shuntLine(chain, branch, 'open', 0, hz, z0Ohm, unloadedQ),
  loading: null,
};
