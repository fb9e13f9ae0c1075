import type { JSX } from 'preact';
import type { Standard } from '../../app/bench/link/calibration-guide.ts';

const PORT_X = [130, 290];
const PART_WIDTH = 84;

/** The analyzer, its two cables, and what goes on their ends: a standard, or else the filter. */
export function StandardDrawing({ standard }: { standard: Standard | null }): JSX.Element {
  const [kind, port] = (standard ?? 'filter').split('-');
  const middleX = (PORT_X[0] + PORT_X[1]) / 2;
  const partX = port ? PORT_X[Number(port) - 1] : middleX;
  return (
    <svg class="analyzer-drawing" viewBox="60 0 300 190" aria-hidden="true">
      <rect class="body" x="70" y="2" width="280" height="62" rx="8" />
      {PORT_X.map((x, index) => (
        <g key={x}>
          <text x={x} y="30">
            Port {index + 1}
          </text>
          <path
            class="cable"
            d={port ? `M${x} 48V146` : `M${x} 48V138Q${x} 164 ${x + (index ? -26 : 26)} 164H${middleX}`}
          />
          <circle class="body" cx={x} cy="48" r="8" />
        </g>
      ))}
      <rect class="part" x={partX - PART_WIDTH / 2} y="146" width={PART_WIDTH} height="36" rx="6" />
      <text class="name" x={partX} y="169">
        {kind.toUpperCase()}
      </text>
    </svg>
  );
}
