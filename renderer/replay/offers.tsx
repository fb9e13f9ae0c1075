// What Replay has made of the files, and offers to do about it.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CaptureRow, ReplayState } from '../../app/bench/replay/views.ts';
import { draftOf } from '../../app/design/draft.ts';
import type { Spec } from '../../app/design/spec.ts';
import { api } from '../client.ts';
import { attempt, Button, Notice, Progress } from '../controls/index.ts';
import { changeDraft } from '../design/design-state.ts';
import { navigate } from '../shell/navigation.ts';

export function TurnedRoundOffer({ rows }: { rows: CaptureRow[] }): JSX.Element | null {
  const [declinedId, setDeclinedId] = useState<number | null>(null);
  if (declinedId === rows[0].id) return null;
  const [forward, reversed] = /rev|turn|back|flip/i.test(rows[0].name) ? rows.toReversed() : rows;
  const join = (): Promise<void> =>
    api.replay.join([
      { id: forward.id, reversed: false },
      { id: reversed.id, reversed: true },
    ]);
  return (
    <Notice>
      <div class="row">
        <span class="grow offer">
          Is {reversed.name} the same filter, turned round? Joined, the two give all four parameters.
        </span>
        <Button small onClick={() => attempt(join)}>
          Yes, join them
        </Button>
        <Button small kind="quiet" onClick={() => setDeclinedId(rows[0].id)}>
          No
        </Button>
      </div>
    </Notice>
  );
}

function correctOnDesign(estimate: Spec): void {
  changeDraft(draftOf(estimate));
  navigate('design');
}

export function SpecOffer({ state: { suggestion, spec: inUse } }: { state: ReplayState }): JSX.Element | null {
  if (suggestion === null) return null;
  if (suggestion === 'working') return <Progress label="Working out what filter this is" />;
  const { spec, sentence, caveat, recognised } = suggestion;
  const use = (chosen: Spec) => (): unknown => attempt(() => api.replay.chooseSpec({ spec: chosen }));
  return (
    <Notice>
      <div class="row">
        <span class="grow offer">
          <strong>{sentence}</strong> {caveat ?? 'Choose its spec above.'}
        </span>
        {recognised.map((known, at) => (
          <Button key={known.name} small kind={at === 0 ? 'primary' : 'plain'} onClick={use(known.spec)}>
            <span class="clip known-spec">Use {known.name}</span>
          </Button>
        ))}
        {spec && !inUse.estimated && (
          <Button small onClick={use(spec)}>
            Use the estimate
          </Button>
        )}
        {spec && (
          <Button
            small
            title="Enter the intended centre and limits there, then choose that spec here"
            onClick={() => correctOnDesign(spec)}
          >
            Correct it in Design
          </Button>
        )}
      </div>
    </Notice>
  );
}
