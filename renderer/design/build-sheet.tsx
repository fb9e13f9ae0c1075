import type { JSX } from 'preact';
import { describeSpec } from '../../app/bench/history/wording.ts';
import { describeMethod, sheetColumns } from '../../app/design/build-sheet.ts';
import { describeLimit } from '../../app/design/limits.ts';
import type { Review } from '../../app/design/review.ts';
import type { Spec } from '../../app/design/spec.ts';
import { designFilter } from '../../app/design/synthesis.ts';
import { formatQuantity } from '../../app/rf/quantity.ts';
import { BranchTable } from './branch-table.tsx';
import { Warnings } from './review-panel.tsx';

/** The page that goes to the workshop. Nothing else of the window is printed. */
export function BuildSheet({ spec, review }: { spec: Spec; review: Review }): JSX.Element {
  const { lines } = designFilter(spec);
  const { epsR, impedanceOhm, unloadedQ, blankLengthM, cutBudgetM } = spec.resonator;
  const material =
    spec.branchKind === 'stub' ? 'Open stubs' : `Ceramic resonators of ${formatQuantity(impedanceOhm, 'Ω')}`;
  return (
    <article class="build-sheet">
      <div>
        <h3>Bandstop filter: {describeSpec(spec)}</h3>
        <p class="muted">
          {describeMethod(spec)}. {material}, εr {epsR}, Q {unloadedQ}, from {formatQuantity(blankLengthM, 'm')} blanks.
          Tuning may take up to {formatQuantity(cutBudgetM, 'm')} off each.
        </p>
      </div>
      <Warnings warnings={review.warnings.filter(({ level }) => level === 'problem')} />
      <BranchTable
        spec={spec}
        columns={sheetColumns(spec)}
        caption={`Resonators, from port 1${spec.built ? '. Cut to the bold length: tuning takes off the rest' : ''}`}
      />
      <div class="sheet-columns">
        {lines.length > 0 && (
          <table class="data">
            <caption>
              Cables of {spec.z0} Ω, velocity factor {spec.velocityFactor}
            </caption>
            <thead>
              <tr>
                <th>Between</th>
                <th class="num">Degrees</th>
                <th class="num">Shield length (mm)</th>
              </tr>
            </thead>
            <tbody>
              {lines.map(({ degrees, lengthM }, index) => (
                <tr key={String(index + 1)}>
                  <th scope="row">
                    {index + 1} and {index + 2}
                  </th>
                  <td class="num">{degrees.toFixed(1)}</td>
                  <td class="num to-make">{(lengthM * 1e3).toFixed(2)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
        <table class="data">
          <caption>Limits after tuning</caption>
          <tbody>
            {review.limits.map(describeLimit).map((text) => (
              <tr key={text}>
                <td>{text}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <p class="sheet-signature">
        <span>Serial</span>
        <span>Built by</span>
        <span>Date</span>
      </p>
    </article>
  );
}
