import './countdown.css';
import type { JSX } from 'preact';
import { Icon } from '../controls/index.ts';
import { countdown } from './live.ts';

/** Where the stop stands along the bar, which leaves room to show an overshoot. */
const STOP_AT = 0.85;

/** The largest thing on the screen, for as long as a step is in hand. */
export function CountdownView(): JSX.Element | null {
  if (!countdown.value) return null;
  const { look, figure, words, hint, done } = countdown.value;
  const filled = Math.min(Math.max((done ?? 0) * STOP_AT, 0), 1);
  return (
    <div class="countdown" data-look={look}>
      <p class="countdown-figure" role={look === 'too-far' ? 'alert' : undefined}>
        {look === 'stop' && <Icon name="check" />}
        <strong class="num">{figure}</strong> <span class="num">{words}</span>
      </p>
      <div class="countdown-bar" aria-hidden="true">
        <i style={{ width: `${(100 * filled).toFixed(1)}%` }} />
        <b style={{ left: `${100 * STOP_AT}%` }} />
      </div>
      <p class="countdown-hint num">{hint}</p>
    </div>
  );
}
