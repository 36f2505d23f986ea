import { confirm } from '../components/dialogs';
import * as React from 'react';
import type { Remedy } from '../../core/advice/finding';
import { snippetText } from '../../core/advice/snippets';
import { MAGIC } from '../../core/settings/configureCell';
import { trans } from '../../core/words';
import type { PlanModel } from '../../model/plan';
import type { IRemedyEdit } from '../../model/remedy';
import type { TabId } from '../../model/storedState';
import type { NotebookDocument } from '../../notebook/document';
import { Action, Actions, CopyAction, MenuAction } from '../components/Action';
import { Code } from '../components/Code';
import { Differences } from '../components/Differences';
import { Hint, Status } from '../components/Notice';

type SnippetRemedy = Extract<Remedy, { kind: 'snippet' }>;

interface IOutcome {
  level: 'success' | 'error';
  text: string;
}

function Snippet({
  remedy: { snippet, label },
  document,
  onOutcome
}: {
  remedy: SnippetRemedy;
  document?: NotebookDocument;
  onOutcome: (outcome: IOutcome) => void;
}): React.ReactElement {
  const language = document?.watcher.sparkmagic?.language;
  const source = snippetText(snippet, language === 'scala' ? 'scala' : 'python');
  const insert = (): void => {
    const index = (document?.panel.content.activeCellIndex ?? 0) + 1;
    const refusal = document?.apply({ kind: 'insert', index, source });
    document?.reveal(index);
    onOutcome(
      refusal === undefined
        ? { level: 'success', text: trans.__('Inserted as cell %1.', index + 1) }
        : { level: 'error', text: refusal }
    );
  };
  return (
    <>
      <h4>{label}</h4>
      <Code label={trans.__('The snippet')} text={source} />
      <Actions>
        <Action disabled={!document || language === 'r'} onClick={insert}>
          {trans.__('Insert below the active cell')}
        </Action>
        <CopyAction text={source} />
      </Actions>
    </>
  );
}

function confirmResize(resize: NonNullable<IRemedyEdit['resize']>): Promise<boolean> {
  const body = (
    <>
      <p>
        {trans.__('With this change alone, the executors would not fit. These settings would:')}
      </p>
      <Differences {...resize} />
    </>
  );
  return confirm(trans.__('Resize the executors?'), body, trans.__('Resize'));
}

/** The first remedy leads, and the rest are in a menu. */
export function Remedies({
  remedies,
  plan,
  showTab
}: {
  remedies: Remedy[];
  plan: PlanModel;
  showTab: (tab: TabId) => void;
}): React.ReactElement | null {
  const [shown, setShown] = React.useState<SnippetRemedy>();
  const [outcome, setOutcome] = React.useState<IOutcome>();
  const press = async (remedy: Remedy): Promise<void> => {
    setOutcome(undefined);
    setShown(remedy.kind === 'snippet' && remedy.snippet !== shown?.snippet ? remedy : undefined);
    if (remedy.kind === 'tab') {
      showTab(remedy.tab);
    }
    const result = remedy.kind === 'plan' && (await plan.applyRemedy(remedy.change, confirmResize));
    if (result) {
      setOutcome(
        result.outcome === 'refused'
          ? { level: 'error', text: `${trans.__('Nothing was changed.')} ${result.message}` }
          : { level: 'success', text: result.message }
      );
    }
  };
  const fitting = remedies.filter(
    remedy => remedy.kind !== 'plan' || plan.hasRoomFor(remedy.change)
  );
  const [first, ...others] = fitting.map(remedy => ({
    label: remedy.kind === 'snippet' ? `${remedy.label}…` : remedy.label,
    run: () => press(remedy)
  }));
  if (fitting.length === 0) {
    return remedies.length === 0 ? null : (
      <Hint>{trans.__('A fix would need more room than this cluster has.')}</Hint>
    );
  }
  return (
    <>
      <Actions>
        <Action
          kind="primary"
          title={
            fitting[0].kind === 'plan'
              ? trans.__('Edits the %1 cell, and does not run it.', MAGIC)
              : undefined
          }
          onClick={first.run}
        >
          {first.label}
        </Action>
        {others.length > 0 && <MenuAction label={trans.__('Other fixes')} groups={[others]} />}
      </Actions>
      {shown && <Snippet remedy={shown} document={plan.document} onOutcome={setOutcome} />}
      {outcome && <Status {...outcome} />}
    </>
  );
}
