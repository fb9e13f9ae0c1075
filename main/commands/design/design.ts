import { describeSpec } from '../../../app/bench/history/wording.ts';
import { describeMethod, sheetColumns, sheetRows } from '../../../app/design/build-sheet.ts';
import { withTypedParts } from '../../../app/design/draft.ts';
import { describeLimit, limitsOf } from '../../../app/design/limits.ts';
import { limitsCsv } from '../../../app/design/limits-table.ts';
import { parseSpec } from '../../../app/design/parse-spec.ts';
import { describeFigures, type Review, reviewDesign } from '../../../app/design/review.ts';
import type { Spec } from '../../../app/design/spec.ts';
import { jsonFile } from '../../../app/design/spec-file.ts';
import { builtFilter, designFilter } from '../../../app/design/synthesis.ts';
import { BenchError } from '../../../app/rf/errors.ts';
import { formatSigned } from '../../../app/rf/quantity.ts';
import { type CommonOptions, report } from '../output.ts';
import { textTable } from '../text-table.ts';
import { loadLimits, loadSpec } from './load-spec.ts';

interface DesignOptions extends CommonOptions {
  compensated?: boolean;
  velocityFactor?: string;
  capacitors?: string[];
  limits?: string;
  print?: 'spec' | 'limits';
}

/** Values may also come as one word: separated by semicolons, or by commas where those are no decimal marks. */
function capacitorTexts(words: string[], order: number): string[] {
  const joined = words.length === 1 && order > 1;
  const texts = (joined ? words[0].split(words[0].includes(';') ? ';' : ',') : words)
    .map((text) => text.trim().replace(/[,;]$/, ''))
    .filter(Boolean);
  if (texts.length !== order) throw new BenchError(`--capacitors needs ${order} values, and got ${texts.length}`);
  return texts;
}

function specWithOptions(loaded: Spec, options: DesignOptions): Spec {
  if (options.compensated && !loaded.compensated && loaded.built && !options.capacitors) {
    throw new BenchError("the spec records parts built by the paper's method; remove them, or give --capacitors");
  }
  const spec = parseSpec({
    ...loaded,
    compensated: options.compensated ?? loaded.compensated,
    velocityFactor: options.velocityFactor ?? loaded.velocityFactor,
    limits: options.limits === undefined ? loaded.limits : loadLimits(options.limits),
  });
  return options.capacitors ? withTypedParts(spec, capacitorTexts(options.capacitors, spec.order), []) : spec;
}

function designText(spec: Spec, review: Review): string {
  const { lines } = designFilter(spec);
  const columns = sheetColumns(spec);
  const sections = [
    `${describeSpec(spec)}. ${describeMethod(spec)}.`,
    textTable([
      ['Branch', ...columns.map((column) => column.title)],
      ...sheetRows(spec).map((row, index) => [`${index + 1}`, ...columns.map((column) => column.cell(row))]),
    ]),
    lines.length > 0 &&
      textTable([
        ['Line', 'Degrees', `Length (mm) at velocity factor ${spec.velocityFactor}`],
        ...lines.map((line, index) => [
          `${index + 1} to ${index + 2}`,
          line.degrees.toFixed(2),
          (line.lengthM * 1e3).toFixed(2),
        ]),
      ]),
    textTable([
      [spec.limits ? "The spec's limits" : 'Limits derived from the design', 'Nominal margin'],
      ...review.limits.map((limit) => [describeLimit(limit), `${formatSigned(limit.marginDb ?? 0)} dB`]),
    ]),
    textTable([['Computed from the circuit', 'Loss'], ...describeFigures(review)]),
    review.warnings.map(({ level, text }) => `${level === 'problem' ? 'Problem' : 'Note'}: ${text}`).join('\n'),
  ];
  return sections.filter(Boolean).join('\n\n');
}

export function design(nameOrPath: string, options: DesignOptions): void {
  const spec = specWithOptions(loadSpec(nameOrPath), options);
  const limits = limitsOf(spec);
  if (options.print) {
    process.stdout.write(
      options.print === 'spec' ? jsonFile(spec) : options.json ? jsonFile(limits) : limitsCsv(limits),
    );
    return;
  }
  const review = reviewDesign(spec);
  const { figures, compensation, warnings } = review;
  const built = spec.built ? builtFilter(spec).branches : null;
  report(options, { ...designFilter(spec), limits, built, figures, compensation, warnings, spec }, () =>
    designText(spec, review),
  );
}
