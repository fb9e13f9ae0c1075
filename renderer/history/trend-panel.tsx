import type { JSX } from 'preact';
import type { Review } from '../../app/bench/history/review.ts';
import { branchTrends, marginTrend, shiftTrends } from '../../app/bench/history/trends.ts';
import { XyChart, type XyChartProps } from '../charts/xy-chart.tsx';
import { EmptyState, Panel, remembered, Segmented } from '../controls/index.ts';

type Trend = 'branches' | 'margin' | 'shifts';
type TrendChart = Pick<XyChartProps, 'label' | 'yTitle' | 'guideY' | 'series'>;

const TRENDS = [
  { value: 'branches', label: 'Branches' },
  { value: 'margin', label: 'Margin' },
  { value: 'shifts', label: 'Predicted and achieved' },
] as const;

interface TrendPanelProps {
  review: Review;
  other: Review | null;
  stepsShown: number;
  studying: boolean;
  onShow(captureId: number): void;
}

function chartOf(trend: Trend, review: Review, other: Review | null): TrendChart {
  if (trend === 'margin') {
    const series = [review, other ?? []].flat().map(marginTrend);
    return { label: 'Margin over the steps', yTitle: 'Margin (dB)', guideY: 0, series };
  }
  if (trend === 'shifts') {
    const series = shiftTrends(review).map((shifts) => ({ ...shifts, dots: true }));
    return { label: 'Predicted and achieved shift of each step', yTitle: 'Shift (MHz)', guideY: 0, series };
  }
  const guideY = review.prototype.spec.centerHz / 1e6;
  return { label: 'Branch frequencies over the steps', yTitle: 'MHz', guideY, series: branchTrends(review) };
}

export function TrendPanel({ review, other, stepsShown, studying, onShow }: TrendPanelProps): JSX.Element {
  const trend = remembered<Trend>('history.trend', 'branches');
  const chart = chartOf(trend.value, review, other);
  const showNearest = (steps: number): void =>
    onShow((review.captures.findLast(({ stepsBefore }) => stepsBefore <= Math.round(steps)) ?? review.captures[0]).id);
  const choice = (
    <Segmented
      label="Plot"
      value={trend.value}
      options={TRENDS}
      onChange={(chosen) => {
        trend.value = chosen;
      }}
    />
  );
  return (
    <Panel title="Over the steps" actions={choice}>
      {review.steps.length > 0 && chart.series.some(({ points }) => points.length > 0) ? (
        <XyChart {...chart} xTitle="Step" wholeX cursorX={stepsShown} onPick={showNearest} />
      ) : (
        <EmptyState title={studying ? 'Fitting the captures' : 'Nothing to plot yet'}>
          {!studying && 'The plot needs steps with captures between them. Fits that are in doubt are left out.'}
        </EmptyState>
      )}
    </Panel>
  );
}
