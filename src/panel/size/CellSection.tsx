import * as React from 'react';
import { trans } from '../../core/words';
import type { IInsertResult } from '../../notebook/insert';
import { Action, Actions, CopyAction } from '../components/Action';
import { Code } from '../components/Code';
import { Notice } from '../components/Notice';
import { usePanel } from '../context';
import type { IAnswer } from '../planner';

export function CellSection({ answer }: { answer: IAnswer }): React.ReactElement {
  const { notebook, planner } = usePanel();
  const { edit, notices, obstacle } = answer;
  const [last, setLast] = React.useState<IInsertResult & { about: string }>();
  // A result is shown only until the cell or the notebook is another.
  const about = `${notebook?.panel.id ?? ''} ${edit.source}`;
  const press = async (): Promise<void> => setLast({ ...(await planner.insert()), about });
  const name = notebook?.name ?? trans.__('notebook');
  const result =
    last?.about === about && (last.outcome === 'refused' || edit.kind === 'replace')
      ? last
      : undefined;
  // What was withheld from a new cell is known only to the result, once the cell exists.
  const shown = [
    ...notices,
    ...(result?.notices ?? []).filter(({ text }) => notices.every(notice => notice.text !== text))
  ];
  const first = shown.at(0);
  const others = shown.slice(1);
  return (
    <>
      <Code label={trans.__('The cell')} text={edit.source} />
      {others.map(notice => (
        <Notice key={notice.text} {...notice} />
      ))}
      <div className="jp-SparkSizing-footer jp-SparkSizing-stack">
        {first && !obstacle && <Notice {...first} />}
        {obstacle ? (
          <Notice {...obstacle} />
        ) : (
          result && (
            <Notice
              level={result.outcome === 'refused' ? 'error' : 'success'}
              text={result.message}
            />
          )
        )}
        <Actions>
          <Action kind="primary" disabled={obstacle !== undefined} onClick={press}>
            {edit.kind === 'insert'
              ? trans.__('Insert in %1', name)
              : trans.__('Update in %1', name)}
          </Action>
          <CopyAction text={edit.source} />
        </Actions>
      </div>
    </>
  );
}
