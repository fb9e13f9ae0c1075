import { Chart, type ChartOptions } from 'chart.js';
import zoomPlugin from 'chartjs-plugin-zoom';
import type { Trace } from '../../app/rf/sweep.ts';
import { type Band, type Point, thin, thinComplex } from '../../app/rf/thin.ts';
import { theme, themeColor } from '../shell/theme.ts';
import { axisStyle, chartFontPx, type LineChart, PLAIN_OPTIONS, tickText } from './chart-setup.ts';
import { drawLimits, drawMarkers, drawSmithGrid, drawViolations } from './decorations.ts';
import type { Curve, Scene } from './scene.ts';
import { showsLevels, VIEWS, valuesOf } from './views.ts';

const COLUMN_PX = 2;
const SMITH_REACH = 1.06;
const LEVELS = { topDb: 5, stepDb: 20, lowestDb: -100 };
const NARROWEST_ZOOM = 1e-4;

export interface PlotEvents {
  onZoom(band: Band): void;
  onPick(hz: number): void;
}

/** A Chart.js chart that is updated in place, at most once for each frame of the screen. */
export class Plot {
  readonly #chart: LineChart;
  readonly #events: PlotEvents;
  #scene: Scene | null = null;
  #painted: Scene | null = null;
  #frame = 0;
  /** What the options were last built from. */
  #optionsKey = '';
  /** The scale only widens while the view and span stay, so that noise does not shake it. */
  #reach = { key: '', min: 0, max: 0 };

  constructor(canvas: HTMLCanvasElement, events: PlotEvents) {
    this.#events = events;
    const decorate = (draw: (scene: Scene) => void) => (): void => {
      if (this.#painted) draw(this.#painted);
    };
    const decorations = {
      id: 'decorations',
      beforeDatasetsDraw: decorate((scene) => {
        if (scene.view === 'smith') drawSmithGrid(this.#chart);
        if (showsLevels(scene.view)) drawLimits(this.#chart, scene);
      }),
      afterDatasetsDraw: decorate((scene) => {
        if (showsLevels(scene.view)) drawViolations(this.#chart, scene);
        drawMarkers(this.#chart, scene);
      }),
    };
    this.#chart = new Chart(canvas, {
      type: 'line',
      data: { datasets: [] },
      options: this.#baseOptions(),
      plugins: [zoomPlugin, decorations],
    });
  }

  show(scene: Scene): void {
    this.#scene = scene;
    this.#schedule();
  }

  destroy(): void {
    cancelAnimationFrame(this.#frame);
    this.#chart.destroy();
  }

  #schedule(): void {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.#scene) this.#paint(this.#scene);
    });
  }

  #paint(scene: Scene): void {
    const chart = this.#chart;
    const { datasets } = chart.data;
    datasets.length = scene.curves.length;
    scene.curves.forEach((curve, index) => {
      datasets[index] = Object.assign(datasets[index] ?? {}, {
        data: this.#pointsOf(curve, scene),
        borderColor: themeColor(curve.token),
        borderDash: curve.dash,
        borderWidth: curve.main && curve.parameter === 'S21' ? 2 : 1.25,
      });
    });
    const range = this.#rangeOf(scene);
    const key = JSON.stringify([
      scene.view,
      scene.band,
      scene.fullBand,
      range,
      theme.peek(),
      chart.width,
      chart.height,
    ]);
    if (key !== this.#optionsKey) chart.options = this.#optionsFor(scene, range);
    this.#optionsKey = key;
    this.#painted = scene;
    chart.update('none');
  }

  #pointsOf({ sweep, parameter }: Curve, { view, band, limits }: Scene): Point[] {
    const trace = sweep.traces[parameter] as Trace;
    if (view === 'smith') return thinComplex(sweep.hz, trace, band, (2 * COLUMN_PX) / this.#chart.height);
    const values = valuesOf(sweep.hz, trace, VIEWS[view].quantity);
    return thin(sweep.hz, values, band, Math.max(this.#chart.width / COLUMN_PX, 1), limits);
  }

  #rangeOf(scene: Scene): { min: number; max: number } {
    const { view, limits, curves } = scene;
    if (view === 'smith') return { min: -SMITH_REACH, max: SMITH_REACH };
    if (view === 'phase') return { min: -180, max: 180 };
    const limitsDb = limits.flatMap((limit) => [limit.minDb ?? 0, limit.maxDb ?? 0]);
    if (view === 'passband')
      return { min: Math.floor(Math.min(-2, ...limits.map(({ minDb = 0 }) => minDb))) - 1, max: 0.5 };

    const hasMain = curves.some(({ main }) => main);
    const sets = this.#chart.data.datasets.filter((_, index) => curves[index].main === hasMain);
    const values = Float64Array.from(sets.flatMap(({ data }) => data.map(({ y }) => y)).filter(Number.isFinite)).sort();
    const [lowest = 0, highest = 0] = [values[0], values.at(-1)];
    let min = Math.max(
      Math.floor(Math.min(lowest, Math.min(0, ...limitsDb) - 5) / LEVELS.stepDb) * LEVELS.stepDb,
      LEVELS.lowestDb,
    );
    let max = Math.max(LEVELS.topDb, 5 * Math.ceil(highest / 5));
    min = Math.min(min, ...limitsDb.map((db) => db - 5));
    if (view === 'delay') {
      // Inside the notch the phase is noise, so the scale goes by most of the points and not by all.
      const [low = 0, high = 0] = [0.12, 0.88].map((share) => values[Math.floor(share * values.length)]);
      const reach = 2 ** Math.ceil(Math.log2(3 * Math.max(Math.abs(low), Math.abs(high), 0.01)));
      [min, max] = [-reach, reach];
    }
    const key = JSON.stringify([view, scene.band]);
    if (key === this.#reach.key) [min, max] = [Math.min(min, this.#reach.min), Math.max(max, this.#reach.max)];
    this.#reach = { key, min, max };
    return { min, max };
  }

  #baseOptions(): ChartOptions<'line'> {
    return {
      ...PLAIN_OPTIONS,
      events: ['click'],
      elements: { point: { radius: 0, hitRadius: 0, hoverRadius: 0 }, line: { borderJoinStyle: 'bevel' } },
      onResize: () => this.#schedule(),
    };
  }

  #optionsFor({ view, band, fullBand }: Scene, range: { min: number; max: number }): ChartOptions<'line'> {
    if (view === 'smith') {
      const reach = (SMITH_REACH * this.#chart.width) / this.#chart.height;
      const x = { type: 'linear', display: false, min: -reach, max: reach } as const;
      return { ...this.#baseOptions(), scales: { x, y: { type: 'linear', display: false, ...range } } };
    }
    const [x, y] = [axisStyle(''), axisStyle(view === 'phase' ? 'degrees' : VIEWS[view].unit)];
    const zoomed = ({ chart }: { chart: Chart }): void =>
      this.#events.onZoom({ fromHz: chart.scales.x.min, toHz: chart.scales.x.max });
    const minRange = NARROWEST_ZOOM * (fullBand.toHz - fullBand.fromHz);
    return {
      ...this.#baseOptions(),
      layout: { padding: { right: chartFontPx() / 2 } },
      onClick: (event) => this.#events.onPick(this.#chart.scales.x.getValueForPixel(event.x ?? 0) ?? 0),
      scales: {
        x: {
          ...x,
          min: band.fromHz,
          max: band.toHz,
          ticks: { ...x.ticks, callback: (hz) => `${tickText(Number(hz) / 1e6)} MHz` },
        },
        y: { ...y, ...range, ticks: { ...y.ticks, stepSize: view === 'phase' ? 45 : undefined } },
      },
      plugins: {
        zoom: {
          limits: { x: { min: fullBand.fromHz, max: fullBand.toHz, minRange } },
          pan: { enabled: true, mode: 'x', modifierKey: 'shift', onPan: zoomed },
          zoom: {
            mode: 'x',
            wheel: { enabled: true },
            pinch: { enabled: true },
            drag: { enabled: true, threshold: 8, backgroundColor: `${themeColor('--accent')}30` },
            onZoom: zoomed,
          },
        },
      },
    };
  }
}
