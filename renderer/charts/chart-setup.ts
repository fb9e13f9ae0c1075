import { Chart, LinearScale, LineController, LineElement, PointElement } from 'chart.js';
import type { Point } from '../../app/rf/thin.ts';
import { themeColor } from '../shell/theme.ts';

Chart.register(LineController, LineElement, PointElement, LinearScale);

export type LineChart = Chart<'line', Point[]>;

const FONT_FAMILY = '"Inter Variable", system-ui, sans-serif';
const SERIES_COLORS = 6;

let remPx = 16;
const measureRem = (): void => {
  remPx = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
};
addEventListener('resize', measureRem);
addEventListener('load', measureRem);

/** Canvas text grows with the window, as the page's does. */
export function chartFontPx(): number {
  return Math.round(0.72 * remPx);
}

export function chartFont(weight = 500): string {
  return `${weight} ${chartFontPx()}px ${FONT_FAMILY}`;
}

export function seriesToken(index: number): string {
  return `--series-${(index % SERIES_COLORS) + 1}`;
}

/** No animation and no parsing: the points are drawn as they are given. */
export const PLAIN_OPTIONS = {
  animation: false,
  parsing: false,
  responsive: true,
  maintainAspectRatio: false,
} as const;

/** The look of an axis in the present theme. */
export function axisStyle(title: string) {
  const [color, font] = [themeColor('--muted'), { family: FONT_FAMILY, size: chartFontPx() }];
  return {
    type: 'linear' as const,
    title: { display: title !== '', text: title, color, font, padding: 0 },
    grid: { color: themeColor('--grid'), tickLength: 5 },
    border: { color: themeColor('--line') },
    ticks: { color, font, maxRotation: 0, autoSkipPadding: 16, includeBounds: false, callback: tickText },
  };
}

export function tickText(value: number | string): string {
  return String(Number(Number(value).toPrecision(9))).replace('-', '−');
}
