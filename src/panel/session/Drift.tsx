import * as React from 'react';
import { attempt, SizingError } from '../../core/errors';
import { findConfigureCells } from '../../core/settings/cellEdit';
import { configureSource, readConfigureCell } from '../../core/settings/configureCell';
import { comparable, differingKeys } from '../../core/settings/drift';
import type { Body } from '../../core/settings/entries';
import { readApplication } from '../../core/sizing/application';
import { fitOn } from '../../core/sizing/predict';
import { trans } from '../../core/words';
import { LiveSession } from '../../notebook/liveSession';
import type { NotebookModel } from '../../notebook/model';
import type { Sparkmagic } from '../../notebook/probe';
import { Action, Actions } from '../components/Action';
import { confirm } from '../components/confirm';
import { Differences } from '../components/Differences';
import { Fold } from '../components/Fold';
import { Hint, Notice } from '../components/Notice';
import { usePanel } from '../context';
import type { IProfile } from '../planner';

function executorsToAwait(profile: IProfile | undefined, body: Body): number {
  const count =
    profile &&
    attempt(() =>
      readApplication(profile.yarn, body).dynamic
        ? 1
        : fitOn(profile.yarn, body, profile.apps).granted
    );
  return typeof count === 'number' ? count : 1;
}

/** Shown where the notebook's first `%%configure` cell is not what the session was started with. */
export function Drift({
  notebook,
  kernel
}: {
  notebook: NotebookModel;
  kernel: Sparkmagic & { current: boolean };
}): React.ReactElement | null {
  const { profile, cellFindings } = usePanel();
  const [refusal, setRefusal] = React.useState<string>();
  const { leading, later } = findConfigureCells(notebook.cells);
  const cell = leading ?? later.at(0);
  const read = cell && attempt(() => readConfigureCell(cell.source));
  if (!cell || !read || read instanceof SizingError) {
    return null;
  }
  const [running, written] = [comparable(kernel.configs), comparable(read.body)];
  const names = differingKeys(running, written);
  if (names.length === 0) {
    return null;
  }
  // sparkmagic ends the old session before Livy has seen the new settings.
  const wouldFail = cellFindings.some(
    ({ cellIndex, level, code }) =>
      cellIndex === cell.index && level === 'error' && code !== 'after-code'
  );

  const apply = async (): Promise<void> => {
    const body = trans.__(
      'This runs cell %1 with -f. The session restarts, and loses its variables and cached data.',
      cell.index + 1
    );
    if (!(await confirm(trans.__('Restart the Spark session?'), body, trans.__('Restart')))) {
      return;
    }
    const edit = {
      kind: 'replace',
      index: cell.index,
      source: configureSource(read.json.strict, true)
    } as const;
    const isSame = notebook.cells.some(
      ({ index, source }) => index === cell.index && source === cell.source
    );
    const obstacle = isSame
      ? read.force
        ? undefined
        : notebook.refusalOf(edit)
      : trans.__('The cell has changed meanwhile. Nothing was run.');
    setRefusal(obstacle);
    if (obstacle === undefined) {
      if (!read.force) {
        notebook.apply(edit);
      }
      await LiveSession.of(notebook).restart(cell.index, executorsToAwait(profile, read.body));
    }
  };

  return (
    <Notice
      level="warning"
      text={trans.__('The cell differs from the running session.')}
      cellIndex={cell.index}
    >
      <Fold title={trans.__('What would change (%1)', names.length)}>
        <Differences before={running} after={written} />
      </Fold>
      {wouldFail ? (
        <Hint>{trans.__('Mend the cell before you apply it.')}</Hint>
      ) : (
        <Actions>
          <Action disabled={!kernel.current} onClick={apply}>
            {trans.__('Apply now')}
          </Action>
        </Actions>
      )}
      {refusal !== undefined && <Hint>{refusal}</Hint>}
    </Notice>
  );
}
