import type { JSX } from 'preact';

export function Swatch({ token, dash }: { token: string; dash: number[] }): JSX.Element {
  return (
    <svg class="swatch" viewBox="0 0 18 4" aria-hidden="true">
      <path d="M0 2h18" stroke={`var(${token})`} stroke-dasharray={dash.join(' ') || undefined} />
    </svg>
  );
}
