import { type Parameter, type Sweep, traceDb } from '../../../rf/sweep.ts';
import { type Band, type Point, thin } from '../../../rf/thin.ts';
import { SIMULATED_COMMENT } from '../../replay/capture-file.ts';
import type { Store } from '../../store.ts';
import type { Capture } from '../entries.ts';
import type { Review } from '../review.ts';
import type { StudiedReview } from '../study.ts';
import { branchesTable, comparisonTable, limitsTable, logTable, stepsTable, type Table } from '../tables.ts';
import { branchTrend, isWorthPlotting, marginTrend, shiftTrend } from '../trends.ts';
import {
  counted,
  describeName,
  describeSpec,
  describeVerdict,
  formatMargin,
  formatTime,
  provenanceOf,
  STALE_EXPLANATION,
  STATE_NAMES,
} from '../wording.ts';
import { type Markup, markup } from './markup.ts';
import { drawPlot, type PlotBar, type PlotSeries } from './plot.ts';
import { REPORT_STYLE } from './report-style.ts';

const LEAST_DB = { S21: -100, S11: -40, S12: -100, S22: -40 };
const PASSBAND_DB = -10;
/** A cell up to this long is kept on one line. */
const SHORT_CELL = 19;
const PLOT_COLUMNS = 700;
const MAX_COMMENT_LINES = 40;

interface Subject {
  store: Store;
  review: StudiedReview;
  other: Review | null;
  stamp: string | null;
}

function drawCell(text: string): Markup {
  return markup`<td class="${text.length <= SHORT_CELL ? 'short' : 'long'}">${text}</td>`;
}

/** A note gets a line of its own under its row, since paper has no room for it as a column. */
function drawTable({ columns, rows }: Table): Markup {
  const width = columns.at(-1) === 'Note' ? columns.length - 1 : columns.length;
  const head = columns.slice(0, width).map((column) => markup`<th>${column}</th>`);
  const body = rows.map((row) => {
    const note = row[width] && markup`<tr><td></td><td class="note" colspan="${width - 1}">${row[width]}</td></tr>`;
    return markup`<tbody><tr>${row.slice(0, width).map(drawCell)}</tr>${note}</tbody>\n`;
  });
  return markup`<table><thead><tr>${head}</tr></thead>${body}</table>`;
}

function drawFacts(facts: [string, string | null][]): Markup {
  return markup`<dl>${facts.map(([label, text]) => text && markup`<dt>${label}</dt><dd>${text}</dd>`)}</dl>`;
}

function drawNotice(text: string | null | undefined | false): Markup | null {
  return text ? markup`<p class="notice">${text}</p>` : null;
}

function tracePoints({ hz, traces }: Sweep, parameter: Parameter, limits: Band[]): Point[] {
  const trace = traces[parameter];
  if (!trace) return [];
  return thin(hz, traceDb(trace), { fromHz: hz[0], toHz: hz[hz.length - 1] }, PLOT_COLUMNS, limits)
    .filter(({ y }) => Number.isFinite(y))
    .map(({ x, y }) => ({ x: x / 1e6, y }));
}

function limitBars({ limits }: Capture, parameter: Parameter): PlotBar[] {
  return limits
    .filter((limit) => limit.parameter === parameter)
    .flatMap(({ fromHz, toHz, maxDb, minDb }) => {
      const band = { fromX: fromHz / 1e6, toX: toHz / 1e6 };
      return [
        ...(maxDb === undefined ? [] : [{ ...band, y: maxDb, ceiling: true }]),
        ...(minDb === undefined ? [] : [{ ...band, y: minDb, ceiling: false }]),
      ];
    });
}

function drawResponses({ store, review, other, stamp }: Subject, last: Capture): (Markup | null)[] {
  const curves: [Sweep, string, PlotSeries['look']][] = [[last.reading.sweep, 'Last capture', 'trace']];
  if (review.captures.length > 1) curves.push([store.reading(review.captures[0].id).sweep, 'First capture', 'dashed']);
  const othersLast = other?.captures.at(-1);
  if (other && othersLast) curves.push([store.reading(othersLast.id).sweep, describeName(other.prototype), 'dotted']);
  const draw = (parameter: Parameter, title: string, leastY: number, bars: PlotBar[]): Markup | null => {
    const series = curves.map(([sweep, label, look]) => ({
      label,
      look,
      points: tracePoints(sweep, parameter, last.limits),
    }));
    return drawPlot({ title, xTitle: 'Frequency (MHz)', yTitle: `${parameter} (dB)`, series, bars, leastY, stamp });
  };
  return (Object.keys(LEAST_DB) as Parameter[]).flatMap((parameter) => {
    const bars = limitBars(last, parameter);
    if (bars.length === 0 && parameter !== 'S21' && parameter !== 'S11') return [];
    const whole = draw(parameter, `${parameter} against its limits`, LEAST_DB[parameter], bars);
    const floors = bars.filter(({ ceiling, y }) => !ceiling && y > PASSBAND_DB);
    return floors.length > 0 ? [whole, draw(parameter, `${parameter} in the passband`, PASSBAND_DB, floors)] : [whole];
  });
}

function drawLastCapture(subject: Subject): Markup {
  const entry = subject.review.captures.at(-1);
  if (!entry) return markup`<h2>Last capture</h2><p>Nothing has been captured yet.</p>`;
  const capture = subject.store.capture(entry.id);
  const { comments, warnings } = capture.reading;
  const shownComments = comments.slice(0, MAX_COMMENT_LINES).concat(comments.length > MAX_COMMENT_LINES ? '…' : []);
  const facts = drawFacts([
    ['Verdict', describeVerdict(entry)],
    ...provenanceOf(capture.reading),
    ['Comments', shownComments.join('\n')],
  ]);
  const doubt = entry.fit?.reason && `The resonators are not certain: ${entry.fit.reason}`;
  return markup`<h2>Last capture, #${entry.id}</h2>${facts}
    ${[entry.reason && `Not fully judged: ${entry.reason}`, ...warnings].map(drawNotice)}
    ${drawResponses(subject, capture)}${drawTable(limitsTable(capture.limits))}
    <h2>Resonators</h2>${drawNotice(doubt)}${drawTable(branchesTable(subject.review, entry))}`;
}

function drawTuning({ review, other, stamp }: Subject): Markup | null {
  const plots = [branchTrend(review), marginTrend(review, other), shiftTrend(review)]
    .filter(isWorthPlotting)
    .map(({ series, dots, ...trend }) =>
      drawPlot({
        ...trend,
        series: series.map((one) => ({ ...one, look: dots ? 'marks' : 'marked' })),
        wholeX: true,
        stamp,
      }),
    );
  const steps = review.steps.length > 0 && drawTable(stepsTable(review));
  return plots.length > 0 || steps ? markup`<h2>Tuning</h2>${plots}${steps}` : null;
}

function drawHeader({ prototype, steps, captures, studyFault }: StudiedReview): Markup {
  const { name, state, lastMarginDb, simulated } = prototype;
  const operators = new Set([...steps, ...captures].flatMap(({ operator }) => operator ?? []));
  const facts = drawFacts([
    ['Spec', describeSpec(prototype.spec)],
    ['Serial', prototype.serial],
    ['Worked on', `${formatTime(prototype.createdAtMs)} to ${formatTime(prototype.updatedAtMs)}`],
    ['By', [...operators].join(', ')],
    ['Log', `${counted(steps.length, 'step')}, ${counted(captures.length, 'capture')}`],
  ]);
  const margin = (state === 'pass' || state === 'fail') && `margin ${formatMargin(lastMarginDb)}`;
  return markup`<header><div><p>Tuning report</p><h1>${name}</h1></div>
    <p class="state ${state}"><b>${STATE_NAMES[state]}</b>${margin}</p></header>
    ${simulated && markup`<p class="notice simulated">${SIMULATED_COMMENT}.</p>`}
    ${drawNotice(state === 'stale' && `${STALE_EXPLANATION} Capture it again for a verdict.`)}
    ${drawNotice(studyFault && `The fits are missing: ${studyFault}`)}${facts}`;
}

/** One HTML file that loads nothing and runs nothing. `other` is a prototype to compare with, such as a good unit. */
export function reportHtml(store: Store, review: StudiedReview, other: Review | null): string {
  const stamp = review.prototype.simulated ? SIMULATED_COMMENT : null;
  const subject = { store, review, other, stamp };
  const timeZone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${describeName(review.prototype)}: tuning report</title><style>${REPORT_STYLE}</style></head>
<body><main>${drawHeader(review)}
${drawLastCapture(subject)}
${other && markup`<h2>Compared with ${describeName(other.prototype)}</h2>${drawTable(comparisonTable(review, other))}`}
${drawTuning(subject)}
${review.log.length > 0 && markup`<h2>Complete log</h2>${drawTable(logTable(review))}`}
</main><footer>Written by Notchbench on ${formatTime(Date.now())}. Times are in ${timeZone}.
Resonator frequencies, achieved shifts and cut lengths come from a fitted model. ${stamp && `${stamp}.`}</footer></body></html>
`.html;
}
