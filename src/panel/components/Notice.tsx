import * as React from 'react';
import { trans } from '../../core/words';
import type { INotice } from '../../notebook/proposal';
import { usePanel } from '../context';
import { Action } from './Action';

type Level = INotice['level'] | 'success';

/** So that no meaning rests on colour alone. */
const MARKS: Record<Level, string> = { info: 'i', success: '✓', warning: '!', error: '×' };

export function Notice({
  level,
  text,
  cellIndex,
  children
}: React.PropsWithChildren<Omit<INotice, 'level'> & { level: Level }>): React.ReactElement {
  const { notebook } = usePanel();
  return (
    <div
      className={`jp-SparkSizing-notice jp-mod-${level}`}
      role={level === 'error' ? 'alert' : 'status'}
    >
      <span className="jp-SparkSizing-mark" aria-hidden="true">
        {MARKS[level]}
      </span>
      <div className="jp-SparkSizing-stack">
        <p>
          {text}{' '}
          {cellIndex !== undefined && (
            <Action kind="link" onClick={() => notebook?.reveal(cellIndex)}>
              {trans.__('Show cell')}
            </Action>
          )}
        </p>
        {children}
      </div>
    </div>
  );
}

export function Hint({ children }: React.PropsWithChildren): React.ReactElement {
  return <p className="jp-SparkSizing-hint">{children}</p>;
}

/** With no `done` share, the length of the work is not known. */
export function Progress({ text, done }: { text: string; done?: number }): React.ReactElement {
  return (
    <div role="status" className="jp-SparkSizing-stack">
      <progress aria-label={text} value={done} />
      <p>{text}</p>
    </div>
  );
}
