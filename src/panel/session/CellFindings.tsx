import * as React from 'react';
import type { ICellFinding } from '../../core/settings/checkCells';
import { isConfigureCell, MAGIC } from '../../core/settings/configureCell';
import { trans } from '../../core/words';
import type { NotebookModel } from '../../notebook/model';
import { Action, Actions } from '../components/Action';
import { Hint, Notice } from '../components/Notice';
import { usePanel } from '../context';

const SHOWN = 20;

export function CellFindings({ notebook }: { notebook: NotebookModel }): React.ReactElement {
  const { planner, cellFindings: findings } = usePanel();
  const [refusal, setRefusal] = React.useState<string>();
  const repair = ({ cellIndex, text }: ICellFinding): void => {
    // The cell may have been edited since this was drawn.
    const edit = planner
      .checkCells()
      .find(each => each.cellIndex === cellIndex && each.text === text)
      ?.repair?.edit();
    const obstacle = edit && notebook.refusalOf(edit);
    setRefusal(obstacle);
    if (edit && obstacle === undefined) {
      notebook.apply(edit);
    }
  };
  return (
    <>
      <h3 className="jp-SparkSizing-section">{trans.__('Cell check')}</h3>
      {findings.length === 0 && (
        <Hint>
          {notebook.cells.some(cell => isConfigureCell(cell.source))
            ? trans.__('Nothing is wrong with the %1 cell.', MAGIC)
            : trans.__('There is no %1 cell. The Size tab inserts one.', MAGIC)}
        </Hint>
      )}
      {refusal !== undefined && <Notice level="error" text={refusal} />}
      {findings.slice(0, SHOWN).map((finding, index) => (
        <Notice key={index} level={finding.level} text={finding.text} cellIndex={finding.cellIndex}>
          {finding.repair && (
            <Actions>
              <Action onClick={() => repair(finding)}>{finding.repair.label}</Action>
            </Actions>
          )}
        </Notice>
      ))}
      {findings.length > SHOWN && <Hint>{trans.__('And %1 more.', findings.length - SHOWN)}</Hint>}
    </>
  );
}
