import * as React from 'react';
import { maxOf, sumOf } from '../../core/arithmetic';
import { roughSize } from '../../core/sizes';
import type { IApplication } from '../../core/sizing/application';
import { layOut, type ILayoutRow } from '../../core/sizing/layout';
import { trans } from '../../core/words';
import { Bar, Swatch, type ISegment } from '../components/Bar';
import { Hint } from '../components/Notice';
import type { IAnswer } from '../planner';

const ROWS_DRAWN = 8;
/** More containers than this are too thin to tell apart, and are drawn as one. */
const CONTAINERS_DRAWN = 32;

function containers(count: number, segment: ISegment): ISegment[] {
  return count > CONTAINERS_DRAWN
    ? [{ ...segment, size: segment.size * count, text: `${count} × ${segment.text ?? ''}` }]
    : Array<ISegment>(count).fill(segment);
}

function segmentsOf(row: ILayoutRow, { executor, driver }: IApplication): ISegment[] {
  return [
    ...containers(row.executors, { size: executor.memoryMb, tone: 'main', text: 'E' }),
    ...containers(row.drivers, { size: driver.memoryMb, tone: 'second', text: 'D' }),
    ...row.residentsMb.map((size): ISegment => ({ size, tone: 'muted', text: 'R' }))
  ];
}

export function NodePicture({
  answer,
  app
}: {
  answer: IAnswer;
  app: IApplication;
}): React.ReactElement {
  const rows = layOut(answer.yarn, { ...app, apps: answer.apps }, app.asked);
  const widestMb = maxOf(rows, row => row.nodeMb);
  const undrawn = sumOf(rows.slice(ROWS_DRAWN), row => row.nodes);
  return (
    <figure className="jp-SparkSizing-nodes">
      {rows.slice(0, ROWS_DRAWN).map((row, index) => {
        const segments = segmentsOf(row, app);
        const label = trans.__(
          'Nodes: %1. On each, executors: %2, drivers: %3, always running: %4, free: %5.',
          row.nodes,
          row.executors,
          row.drivers,
          row.residentsMb.length,
          roughSize(row.nodeMb - sumOf(segments, segment => segment.size))
        );
        return (
          <React.Fragment key={index}>
            <span aria-hidden="true">{row.nodes}×</span>
            <div style={{ width: `${(100 * row.nodeMb) / widestMb}%` }}>
              <Bar label={label} whole={row.nodeMb} segments={segments} />
            </div>
          </React.Fragment>
        );
      })}
      <figcaption>
        {undrawn > 0 && <Hint>{trans._n('And %1 more node.', 'And %1 more nodes.', undrawn)}</Hint>}
        <span>
          <Swatch tone="main" text="E" /> {trans.__('executor')}
        </span>
        <span>
          <Swatch tone="second" text="D" /> {trans.__('driver')}
        </span>
        {answer.yarn.residents.length > 0 && (
          <span>
            <Swatch tone="muted" text="R" /> {trans.__('always running')}
          </span>
        )}
      </figcaption>
    </figure>
  );
}
