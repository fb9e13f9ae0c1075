import type { JSX } from 'preact';
import { sheetRows } from '../../app/design/build-sheet.ts';
import { inUnit } from '../../app/design/draft.ts';
import type { Spec } from '../../app/design/spec.ts';
import { Button, Field, Panel } from '../controls/index.ts';
import { changeDraft, draft, problemAt } from './design-state.ts';

/** Where the capacitors from stock are entered, and the lengths if they were cut otherwise than the sheet says. */
export function PartsPanel({ spec }: { spec: Spec }): JSX.Element {
  const rows = sheetRows(spec);
  const [capacitors, lengths] = [draft.value.capacitors, draft.value.lengths].map((texts) =>
    rows.map((_, index) => texts[index] ?? ''),
  );
  const designValues = rows.map(({ design }) => inUnit(design.capacitanceF as number, 'pF', 4));
  const action = [...capacitors, ...lengths].some(Boolean) ? (
    <Button kind="quiet" small onClick={() => changeDraft({ capacitors: [], lengths: [] })}>
      Clear
    </Button>
  ) : (
    <Button kind="quiet" small onClick={() => changeDraft({ capacitors: designValues })}>
      Use design values
    </Button>
  );
  return (
    <Panel title="Your parts" actions={action} scroll class="parts-panel">
      <p class="muted hint">
        Enter each capacitor as measured. Its length is worked out again and left a little long, so that tuning needs
        only cuts. Enter a length only if you cut another.
      </p>
      <div class="parts-grid">
        <span />
        <span class="muted hint">Measured (pF)</span>
        <span class="muted hint">As cut (mm)</span>
        {rows.map(({ built }, index) => (
          <div key={String(index + 1)}>
            <b>{index + 1}</b>
            <Field
              hideLabel
              label={`Capacitor ${index + 1} as measured (pF)`}
              value={capacitors[index]}
              placeholder={designValues[index]}
              error={problemAt(`built.capacitancesF[${index + 1}]`)}
              onInput={(text) => changeDraft({ capacitors: capacitors.with(index, text) })}
            />
            <Field
              hideLabel
              label={`Resonator ${index + 1} as cut (mm)`}
              value={lengths[index]}
              placeholder={(built.lengthM * 1e3).toFixed(2)}
              error={problemAt(`built.lengthsM[${index + 1}]`)}
              onInput={(text) => changeDraft({ lengths: lengths.with(index, text) })}
            />
          </div>
        ))}
      </div>
    </Panel>
  );
}
