import type { JSX } from 'preact';

export function AnalyzerScreen(): JSX.Element {
  return <div class="screen" />;
}
