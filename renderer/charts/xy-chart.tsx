import './charts.css';
import { Chart } from 'chart.js';
import annotationPlugin, { type AnnotationOptions } from 'chartjs-plugin-annotation';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Point } from '../../app/rf/thin.ts';
import { theme, themeColor } from '../shell/theme.ts';
import { axisStyle, type LineChart, PLAIN_OPTIONS, seriesToken } from './chart-setup.ts';
import { Swatch } from './swatch.tsx';

Chart.register(annotationPlugin);

const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3]];
const POINT_STYLES = ['circle', 'rect', 'triangle', 'rectRot'] as const;
const MOST_DOTS = 120;

export interface XyChartProps {
  label: string;
  xTitle: string;
  yTitle: string;
  /** Rising in x. A y of NaN leaves a gap. `dots` draws no line. */
  series: { label: string; points: Point[]; dots?: boolean }[];
  /** A dashed level, such as zero margin or the centre frequency. */
  guideY?: number;
  /** An upright line, such as the capture in view. */
  cursorX?: number;
  /** Ticks only at whole numbers, for steps and captures. */
  wholeX?: boolean;
  onPick?(x: number): void;
}

/** Plain lines over steps or captures. Fills the flex column or the grid cell that it is put in. */
export function XyChart(props: XyChartProps): JSX.Element {
  const { label, xTitle, yTitle, series, guideY, cursorX, wholeX, onPick } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<LineChart>(null);
  useEffect(() => {
    chart.current = new Chart(canvas.current as HTMLCanvasElement, {
      type: 'line',
      data: { datasets: [] },
      options: { ...PLAIN_OPTIONS },
    });
    return () => chart.current?.destroy();
  }, []);

  useEffect(() => {
    const shown = chart.current as LineChart;
    shown.data.datasets = series.map(({ points, dots }, index) => ({
      data: points,
      showLine: !dots,
      borderColor: themeColor(seriesToken(index)),
      backgroundColor: themeColor(seriesToken(index)),
      borderDash: DASHES[index % DASHES.length],
      borderWidth: 1.5,
      pointStyle: POINT_STYLES[index % POINT_STYLES.length],
      pointRadius: dots ? 4 : points.length > MOST_DOTS ? 0 : 2.5,
      clip: 6,
    }));
    const line = (
      scaleID: string,
      value: number | undefined,
      token: string,
      borderDash: number[],
    ): AnnotationOptions[] =>
      value === undefined
        ? []
        : [{ type: 'line', scaleID, value, borderColor: themeColor(token), borderWidth: 1, borderDash }];
    const x = axisStyle(xTitle);
    shown.options = {
      ...PLAIN_OPTIONS,
      events: ['click'],
      onClick: (event) => onPick?.(shown.scales.x.getValueForPixel(event.x ?? 0) ?? 0),
      scales: {
        x: { ...x, bounds: 'data', ticks: { ...x.ticks, precision: wholeX ? 0 : undefined } },
        y: { ...axisStyle(yTitle), grace: '5%' },
      },
      plugins: {
        annotation: { annotations: [...line('y', guideY, '--muted', [4, 4]), ...line('x', cursorX, '--accent', [])] },
      },
    };
    shown.update('none');
  }, [props, theme.value]);

  return (
    <div class="chart">
      {series.length > 1 && (
        <div class="legend">
          {series.map((line, index) => (
            <span key={line.label}>
              <Swatch token={seriesToken(index)} dash={DASHES[index % DASHES.length]} />
              {line.label}
            </span>
          ))}
        </div>
      )}
      <div class="chart-area">
        <canvas ref={canvas} role="img" aria-label={label} />
      </div>
    </div>
  );
}
