import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { passbandSpan } from '../../app/design/chebyshev.ts';
import { circuitResponse, idealResponse } from '../../app/design/response.ts';
import type { Spec } from '../../app/design/spec.ts';
import { builtFilter, designFilter, startingFilter } from '../../app/design/synthesis.ts';
import { linearAxis, type Sweep } from '../../app/rf/sweep.ts';
import { type Overlay, SweepChart } from '../charts/sweep-chart.tsx';
import { Panel } from '../controls/index.ts';

const POINTS = 1201;

function nearAxis(spec: Spec): Float64Array {
  const { fromHz, toHz } = passbandSpan(spec);
  const asideHz = Math.min(spec.bandwidthHz, fromHz) / 4;
  return linearAxis(fromHz - asideHz, toHz + asideHz, POINTS);
}

/** With the notch's own points as well, since it can be narrower than a step. */
function wideAxis(spec: Spec): Float64Array {
  return Float64Array.from(new Set([...linearAxis(0, 3 * spec.centerHz, POINTS), ...nearAxis(spec)])).sort();
}

/** The lossy response is the main trace, as it is the one that a real filter comes near. */
function responses(spec: Spec, hz: Float64Array): { sweep: Sweep; overlays: Overlay[] } {
  const filter = designFilter(spec);
  const { S11, S21 } = circuitResponse(spec, filter, hz, 'lossy').traces;
  const overlays: Overlay[] = [
    { label: 'Lossless', look: 'model', sweep: circuitResponse(spec, filter, hz, 'lossless') },
  ];
  if (spec.goal === 'chebyshev')
    overlays.push({ label: 'Chebyshev with Q', look: 'previous', sweep: idealResponse(spec, hz, 'lossy') });
  if (spec.built) {
    const tuned = builtFilter({ ...spec, built: { capacitancesF: spec.built.capacitancesF } });
    overlays.push(
      { label: 'Your parts, tuned', look: 'predicted', sweep: circuitResponse(spec, tuned, hz, 'lossy') },
      {
        label: 'As cut',
        look: 'previous',
        onDemand: true,
        sweep: circuitResponse(spec, startingFilter(spec), hz, 'lossy'),
      },
    );
  }
  return { sweep: { hz, z0Ohm: spec.z0, traces: { S11, S21 } }, overlays };
}

export function NotchChart({ spec, withLimits }: { spec: Spec; withLimits: boolean }): JSX.Element {
  const curves = useMemo(() => responses(spec, nearAxis(spec)), [spec]);
  return (
    <Panel title={`Near the notch: computed, S21 and S11 with Q ${spec.resonator.unloadedQ}`}>
      <SweepChart
        label="Computed response near the notch"
        settingsKey="design.near"
        keys
        spec={spec}
        limits={withLimits ? undefined : []}
        {...curves}
      />
    </Panel>
  );
}

export function WideChart({ spec }: { spec: Spec }): JSX.Element {
  const curves = useMemo(() => responses(spec, wideAxis(spec)), [spec]);
  return (
    <Panel title="To three times the centre: computed">
      <SweepChart
        label="Computed response to three times the centre"
        settingsKey="design.wide"
        limits={[]}
        spec={spec}
        {...curves}
      />
    </Panel>
  );
}
