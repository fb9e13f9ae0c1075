import { prototypeValues } from './chebyshev.ts';
import { compensate } from './compensation.ts';
import { type Filter, realiseBranch, realiseLine, refitBranch } from './filter.ts';
import { resonatingLengthM } from './resonator.ts';
import type { Spec } from './spec.ts';

/** The paper's method: every branch at the centre with the slope x = Z₀ / (g Δ), joined by quarter-wave lines. */
function paperFilter(spec: Spec): Filter {
  const relativeBandwidth = spec.bandwidthHz / spec.centerHz;
  return {
    branches: prototypeValues(spec.order, spec.rippleDb).map((g) =>
      realiseBranch(spec, g, spec.z0 / (g * relativeBandwidth), spec.centerHz),
    ),
    lines: Array.from({ length: spec.order - 1 }, () => realiseLine(spec, 90)),
  };
}

/** The filter that the spec calls for. Its resonances are where tuning aims. */
export function designFilter(spec: Spec): Filter {
  return spec.compensated ? compensate(spec, paperFilter(spec)) : paperFilter(spec);
}

/** The filter as it was put together. Where only capacitors are recorded, each length is the one that tunes its branch. */
export function builtFilter(spec: Spec): Filter {
  const design = designFilter(spec);
  const { built } = spec;
  if (!built) return design;
  const branches = design.branches.map((branch, index) => {
    const capacitanceF = built.capacitancesF[index];
    const lengthM = built.lengthsM?.[index] ?? resonatingLengthM(spec.resonator, capacitanceF, branch.resonanceHz);
    return refitBranch(spec, branch, capacitanceF, lengthM);
  });
  return { branches, lines: design.lines };
}
