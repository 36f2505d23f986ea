import * as React from 'react';
import type { IPlanChange, Remedy } from '../../core/advice/finding';
import { snippetText, type SnippetName } from '../../core/advice/snippets';
import { trans } from '../../core/words';
import type { INotice } from '../../notebook/proposal';
import { Action, Actions, CopyAction } from '../components/Action';
import { Code } from '../components/Code';
import { Notice } from '../components/Notice';
import { usePanel } from '../context';
import { valuesFor } from './planChange';

interface IOutcome {
  level: 'success' | 'error';
  text: string;
  notices?: INotice[];
}

function Snippet({
  name,
  onOutcome
}: {
  name: SnippetName;
  onOutcome: (outcome: IOutcome) => void;
}): React.ReactElement {
  const { notebook } = usePanel();
  const language = notebook?.watcher.sparkmagic?.language;
  const source = snippetText(name, language === 'scala' ? 'scala' : 'python');
  const insert = (): void => {
    if (!notebook) {
      return;
    }
    const edit = {
      kind: 'insert',
      index: notebook.panel.content.activeCellIndex + 1,
      source
    } as const;
    const refusal = notebook.refusalOf(edit);
    if (refusal === undefined) {
      notebook.apply(edit);
      notebook.reveal(edit.index);
    }
    onOutcome(
      refusal === undefined
        ? { level: 'success', text: trans.__('Inserted as cell %1.', edit.index + 1) }
        : { level: 'error', text: refusal }
    );
  };
  return (
    <>
      <Code label={trans.__('The snippet')} text={source} />
      <Actions>
        <Action disabled={!notebook || language === 'r'} onClick={insert}>
          {trans.__('Insert below the active cell')}
        </Action>
        <CopyAction text={source} />
      </Actions>
    </>
  );
}

export function Remedies({ remedies }: { remedies: Remedy[] }): React.ReactElement {
  const { form, planner, showTab } = usePanel();
  const [snippet, setSnippet] = React.useState<SnippetName>();
  const [outcome, setOutcome] = React.useState<IOutcome>();

  const replan = async (change: IPlanChange): Promise<void> => {
    const before = form.values;
    form.set(valuesFor(before, change));
    const { outcome, message, notices } = await planner.insert();
    if (outcome === 'refused') {
      form.replace(before);
    }
    setOutcome(
      outcome === 'refused'
        ? { level: 'error', text: `${trans.__('Nothing was changed.')} ${message}` }
        : { level: 'success', text: message, notices }
    );
  };
  const press = (remedy: Remedy): unknown => {
    setOutcome(undefined);
    setSnippet(
      remedy.kind === 'snippet' && remedy.snippet !== snippet ? remedy.snippet : undefined
    );
    if (remedy.kind === 'tab') {
      showTab(remedy.tab);
    }
    return remedy.kind === 'plan' && replan(remedy.change);
  };

  return (
    <>
      <Actions>
        {remedies.map(remedy => (
          <Action
            key={remedy.label}
            aria-expanded={remedy.kind === 'snippet' ? remedy.snippet === snippet : undefined}
            onClick={() => press(remedy)}
          >
            {remedy.kind === 'snippet' ? `${remedy.label}…` : remedy.label}
          </Action>
        ))}
      </Actions>
      {snippet && <Snippet name={snippet} onOutcome={setOutcome} />}
      {outcome && <Notice level={outcome.level} text={outcome.text} />}
      {outcome?.notices?.map(notice => (
        <Notice key={notice.text} {...notice} />
      ))}
    </>
  );
}
