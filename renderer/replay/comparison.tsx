import type { JSX } from 'preact';
import type { CaptureRow, ReplayFrame } from '../../app/bench/replay/views.ts';
import { Button, Panel, shiftText, useShortcuts } from '../controls/index.ts';
import { baselineId } from './player.ts';

function Shifts({ baseline }: { baseline: NonNullable<ReplayFrame['baseline']> }): JSX.Element {
  const { number, name, movement } = baseline;
  return (
    <>
      <p class="muted clip" title={name}>
        Since capture {number}, {name}
      </p>
      <p class="movement">{movement?.sentence ?? 'Not fitted yet.'}</p>
      {movement && movement.shifts.length > 0 && (
        <table class="data shifts" aria-label="Shift of each resonator">
          <tbody>
            {movement.shifts.map(({ branch, shiftHz, sigmaHz, moved }) => (
              <tr key={branch} class={moved ? 'selected' : 'muted'}>
                <th scope="row">
                  <span class="branch-number">{branch}</span>
                </th>
                <td>{moved && (shiftHz > 0 ? '▲ rose' : '▼ fell')}</td>
                <td class="num">{shiftText(Math.round(shiftHz / 1e4) * 1e4)}</td>
                <td class="num">± {(sigmaHz / 1e6).toFixed(2)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

/** Which branch moved since the capture before, or since one that the user has pinned. */
export function Comparison({ row, frame }: { row: CaptureRow; frame: ReplayFrame }): JSX.Element {
  const pinned = baselineId.value !== null;
  const togglePin = (): void => {
    baselineId.value = pinned ? null : row.id;
  };
  useShortcuts([{ key: 'c', does: 'Compare with this capture, or again with the one before', run: togglePin }]);
  const pin = (
    <Button kind="quiet" small shortcut="C" onClick={togglePin}>
      {pinned ? 'Unpin' : 'Compare with this one'}
    </Button>
  );
  return (
    <Panel title="What moved" actions={pin}>
      {frame.baseline ? (
        <Shifts baseline={frame.baseline} />
      ) : (
        <p class="muted">
          {pinned ? 'Pinned. Go to another capture to compare it with this one.' : 'This is the first capture.'}
        </p>
      )}
    </Panel>
  );
}
