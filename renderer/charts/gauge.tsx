import './needles.css';
import type { JSX } from 'preact';
import type { BranchFit, Target } from '../../app/advisor/types.ts';

/** In bandwidths: the scale is even up to the first, logarithmic beyond it, and ends at the second. */
const [EVEN_WITHIN, FULL_SCALE] = [1 / 40, 5];
const SWING_DEGREES = 58;
const RADIUS = 58;

/** From −1 to 1. One scale shows a fresh filter, bandwidths off, and the last tenth of a megahertz. */
export function deflection(offsetHz: number, bandwidthHz: number): number {
  const share = Math.asinh(offsetHz / (EVEN_WITHIN * bandwidthHz)) / Math.asinh(FULL_SCALE / EVEN_WITHIN);
  return Math.min(Math.max(share, -1), 1);
}

function onDial(share: number, radius: number): [number, number] {
  const angle = (share * SWING_DEGREES * Math.PI) / 180;
  return [Number((radius * Math.sin(angle)).toFixed(2)), Number((-radius * Math.cos(angle)).toFixed(2))];
}

function arc(from: number, to: number, radius: number): string {
  return `M${onDial(from, radius)}A${radius} ${radius} 0 0 1 ${onDial(to, radius)}`;
}

interface GaugeProps {
  branch: BranchFit | undefined;
  target: Target;
  bandwidthHz: number;
}

/** The target is straight up, in its zone. The bar across the needle is two standard deviations each way. */
export function Gauge({ branch, target, bandwidthHz }: GaugeProps): JSX.Element {
  const at = (hz: number): number => deflection(hz - target.hz, bandwidthHz);
  const decadeHz = 10 ** Math.round(Math.log10(bandwidthHz / 20));
  const ticks = [-10, -1, 0, 1, 10].map((count) => count * decadeHz);
  const minorTicks = [0.2, 0.5, 2, 5, 20, 50].flatMap((count) => [-count * decadeHz, count * decadeHz]);
  const marks = (offsets: number[], length: number): string =>
    offsets
      .map((offsetHz) => at(target.hz + offsetHz))
      .map((share) => `M${onDial(share, RADIUS)}L${onDial(share, RADIUS + length)}`)
      .join('');
  return (
    <svg class="gauge" viewBox="-60 -76 120 62" aria-hidden="true">
      <path class="gauge-track" d={arc(-1, 1, RADIUS - 4)} />
      {target.toHz > target.fromHz && (
        <path class="gauge-zone" d={arc(at(target.fromHz), at(target.toHz), RADIUS - 4)} />
      )}
      <path class="gauge-ticks" d={arc(-1, 1, RADIUS) + marks(ticks, 4.5) + marks(minorTicks, 2.2)} />
      {ticks.map((offsetHz) => {
        const [x, y] = onDial(at(target.hz + offsetHz), RADIUS + 11);
        return (
          <text key={offsetHz} x={x} y={y}>
            {offsetHz === 0 ? '0' : `${offsetHz < 0 ? '−' : '+'}${Math.abs(offsetHz) / 1e6}`}
          </text>
        );
      })}
      {branch && (
        <>
          <path
            class="gauge-error"
            d={arc(at(branch.hz - 2 * branch.sigmaHz), at(branch.hz + 2 * branch.sigmaHz), RADIUS - 13)}
          />
          <path class="gauge-needle" d={`M${onDial(at(branch.hz), 27)}L${onDial(at(branch.hz), RADIUS + 1)}`} />
        </>
      )}
    </svg>
  );
}
