import type { JSX } from 'preact';
import { type SheetColumn, sheetRows } from '../../app/design/build-sheet.ts';
import type { Spec } from '../../app/design/spec.ts';

export function BranchTable({
  spec,
  columns,
  caption,
}: {
  spec: Spec;
  columns: SheetColumn[];
  caption?: string;
}): JSX.Element {
  return (
    <table class="data">
      {caption && <caption>{caption}</caption>}
      <thead>
        <tr>
          <th>Resonator</th>
          {columns.map(({ title }) => (
            <th key={title} class="num">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {sheetRows(spec).map((row, index) => (
          <tr key={String(index + 1)}>
            <th scope="row">{index + 1}</th>
            {columns.map(({ title, toMake, cell }) => (
              <td key={title} class={toMake ? 'num to-make' : 'num'}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
