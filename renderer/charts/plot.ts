import { Chart, type ChartOptions } from 'chart.js';
import zoomPlugin from 'chartjs-plugin-zoom';
import type { Trace } from '../../app/rf/sweep.ts';
import { type Band, type Point, thin, thinComplex } from '../../app/rf/thin.ts';
import { theme, themeColor } from '../shell/theme.ts';
import { axisStyle, chartFontPx, type LineChart, PLAIN_OPTIONS, tickText } from './chart-setup.ts';
import { drawLimits, drawMarkers, drawSmithGrid, drawViolations } from './decorations.ts';
import { fittingRange, type Range } from './range.ts';
import type { Curve, Scene } from './scene.ts';
import { showsLevels, VIEWS, valuesOf } from './views.ts';

const COLUMN_PX = 2;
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
        // Without a GPU, a line of one pixel is drawn several times as fast as a wider one.
        borderWidth: index === 0 ? 2 : 1,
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

  #rangeOf(scene: Scene): Range {
    const hasMain = scene.curves.some(({ main }) => main);
    const drawn = this.#chart.data.datasets.filter((_, index) => scene.curves[index].main === hasMain);
    const range = fittingRange(
      scene,
      drawn.map(({ data }) => data),
    );
    const key = JSON.stringify([scene.view, scene.band, scene.limits, drawn.length]);
    const held = key === this.#reach.key ? this.#reach : range;
    this.#reach = { key, min: Math.min(range.min, held.min), max: Math.max(range.max, held.max) };
    return { min: this.#reach.min, max: this.#reach.max };
  }

  #baseOptions(): ChartOptions<'line'> {
    return {
      ...PLAIN_OPTIONS,
      events: ['click'],
      elements: { point: { radius: 0, hitRadius: 0, hoverRadius: 0 }, line: { borderJoinStyle: 'bevel' } },
      onResize: () => this.#schedule(),
    };
  }

  #optionsFor({ view, band, fullBand }: Scene, range: Range): ChartOptions<'line'> {
    if (view === 'smith') {
      const reach = (range.max * this.#chart.width) / this.#chart.height;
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
