import type { JSX } from 'preact';
import type { BranchFit, Fit, Target } from '../../app/advisor/types.ts';
import type { Spec } from '../../app/design/spec.ts';
import { Icon } from '../controls/index.ts';
import { Gauge } from './gauge.tsx';
import { megahertz } from './views.ts';

export interface NeedlesProps {
  spec: Spec;
  fit: Fit | null;
  /** Without them, each needle is read against the centre frequency and has no zone. */
  targets?: Target[];
  /** The branch, from 1, that is to be worked on. */
  highlight?: number | null;
  /** The fit is not of the present response. */
  stale?: boolean;
  /** The needles follow work in progress, and their figures are not final. */
  moving?: boolean;
}

export function targetOf(spec: Spec, targets: Target[] | undefined, index: number): Target {
  return targets?.[index] ?? { hz: spec.centerHz, fromHz: spec.centerHz, toHz: spec.centerHz };
}

/** How far a branch is from its target, in words that need no colour. */
export function standing(
  branch: BranchFit,
  target: Target,
  spec: Spec,
): { offset: string; word: 'low' | 'high' | 'in zone' } {
  const offsetHz = branch.hz - target.hz;
  const inZone = branch.hz >= target.fromHz && branch.hz <= target.toHz;
  const size = megahertz(Math.abs(offsetHz), spec.bandwidthHz);
  return {
    offset: Number.parseFloat(size) === 0 ? size : `${offsetHz < 0 ? '−' : '+'}${size}`,
    word: inZone ? 'in zone' : offsetHz < 0 ? 'low' : 'high',
  };
}

/** The filter as it lies on the bench, port 1 at the left, with a needle under each resonator. */
export function Needles({ spec, fit, targets, highlight, stale, moving }: NeedlesProps): JSX.Element {
  const inDoubt = fit?.status === 'ambiguous';
  return (
    <div class={['needles', stale && 'stale', moving && 'moving', inDoubt && 'in-doubt'].filter(Boolean).join(' ')}>
      <div class="port">Port 1</div>
      <ol aria-label="Resonators, from port 1">
        {Array.from({ length: spec.order }, (_, index) => {
          const branch = fit?.branches[index];
          const target = targetOf(spec, targets, index);
          const { offset, word } = branch ? standing(branch, target, spec) : { offset: '—', word: null };
          return (
            <li
              key={index}
              aria-current={index + 1 === highlight ? 'step' : undefined}
              title={branch && detailOf(branch, spec)}
            >
              <Resonator number={index + 1} kind={spec.branchKind} />
              <Gauge branch={branch} target={target} bandwidthHz={spec.bandwidthHz} />
              <strong class="num">
                <span class="visually-hidden">Resonator {index + 1}: </span>
                {offset.replace(' MHz', '')}
                {branch && <small> MHz</small>}
              </strong>
              <span class={word === 'in zone' && !inDoubt ? 'needle-word in-zone' : 'needle-word'}>
                {word === 'in zone' && !inDoubt && <Icon name="check" />}
                {branch && (inDoubt ? 'in doubt' : word)}
                {branch && <span class="needle-hz num">· {megahertz(branch.hz, spec.bandwidthHz)}</span>}
              </span>
            </li>
          );
        })}
      </ol>
      <div class="port">Port 2</div>
    </div>
  );
}

function detailOf({ hz, sigmaHz, slopeOhm, q }: BranchFit, { bandwidthHz }: Spec): string {
  return `${megahertz(hz, bandwidthHz)} ± ${megahertz(sigmaHz, bandwidthHz)}, slope ${slopeOhm.toFixed(0)} Ω, Q ${q.toFixed(0)}`;
}

function Resonator({ number, kind }: { number: number; kind: Spec['branchKind'] }): JSX.Element {
  return (
    <svg class="resonator" viewBox="-20 0 40 46" aria-hidden="true">
      <circle cy="3" r="2.6" />
      <path d={kind === 'ceramic' ? 'M0 3v6M-7 9h14M-7 13h14M0 13v6' : 'M0 3v16'} />
      <rect x="-11" y="19" width="22" height="25" rx="2.5" />
      <text y="32">{number}</text>
    </svg>
  );
}
