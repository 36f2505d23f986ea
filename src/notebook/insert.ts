import { trans } from '../core/words';
import type { NotebookModel } from './model';
import { propose, type INotice, type IProposal, type ISizingInput } from './proposal';

export interface IInsertResult {
  outcome: 'inserted' | 'updated' | 'unchanged' | 'refused';
  message: string;
  notices: INotice[];
}

export function refused(message: string): IInsertResult {
  return { outcome: 'refused', message, notices: [] };
}

/** The proposal for a notebook as it stands, or for none. */
export function proposeFor(notebook: NotebookModel | undefined, input: ISizingInput): IProposal {
  if (!notebook) {
    const obstacle: INotice = {
      level: 'info',
      text: trans.__('No notebook is open. Open one to insert the cell.')
    };
    return { ...propose(input, [], { kind: 'none' }), notices: [], obstacle };
  }
  const proposal = propose(input, notebook.cells, notebook.watcher.state);
  const refusal = notebook.refusalOf(proposal.edit);
  return refusal === undefined
    ? proposal
    : { ...proposal, obstacle: { level: 'warning', text: refusal } };
}

/** Puts the plan at the top of the notebook, and runs nothing. Throws a `SizingError` where there is no plan. */
export async function insertConfigure(
  notebook: NotebookModel | undefined,
  input: ISizingInput
): Promise<IInsertResult> {
  await notebook?.panel.context.ready;
  await notebook?.watcher.refresh();
  const { edit, obstacle, notices } = proposeFor(
    notebook?.isDisposed ? undefined : notebook,
    input
  );
  if (obstacle || !notebook) {
    return refused(obstacle?.text ?? '');
  }
  const unchanged =
    edit.kind === 'replace' &&
    notebook.panel.context.model.sharedModel.getCell(edit.index).getSource() === edit.source;
  if (!unchanged) {
    notebook.apply(edit);
  }
  notebook.reveal(edit.index);
  if (unchanged) {
    return {
      outcome: 'unchanged',
      message: trans.__('The cell in %1 is up to date.', notebook.name),
      notices
    };
  }
  return edit.kind === 'insert'
    ? {
        outcome: 'inserted',
        message: trans.__('Inserted at the top of %1. Run it first.', notebook.name),
        notices
      }
    : {
        outcome: 'updated',
        message: trans.__('Updated the cell in %1. Run it to apply.', notebook.name),
        notices
      };
}
