import type { JSX } from 'preact';

interface TextTableProps {
  caption?: string;
  header: string[];
  /** Each is a name, and then figures. */
  rows: string[][];
}

export function TextTable({ caption, header, rows }: TextTableProps): JSX.Element {
  return (
    <table class="data">
      {caption && <caption>{caption}</caption>}
      <thead>
        <tr>
          {header.map((title, column) => (
            <th key={String(column)} class={column > 0 ? 'num' : undefined}>
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            {cells.map((cell, column) => (
              <td key={String(column)} class="num">
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
