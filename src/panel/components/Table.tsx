import * as React from 'react';

export interface IRow {
  /** The first is the row's heading. */
  cells: React.ReactNode[];
  marked?: boolean;
}

export function Table({
  label,
  head,
  rows
}: {
  label: string;
  head?: string[];
  rows: IRow[];
}): React.ReactElement {
  return (
    <table className="jp-SparkSizing-table" aria-label={label}>
      {head && (
        <thead>
          <tr>
            {head.map(text => (
              <th key={text} scope="col">
                {text}
              </th>
            ))}
          </tr>
        </thead>
      )}
      <tbody>
        {rows.map(({ cells: [heading, ...cells], marked }, index) => (
          <tr key={index} className={marked ? 'jp-mod-marked' : undefined}>
            <th scope="row">{heading}</th>
            {cells.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
