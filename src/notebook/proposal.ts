import type { Cluster } from '../core/cluster/schema';
import { attempt, SizingError } from '../core/errors';
import {
  editFor,
  findConfigureCells,
  targetOf,
  type ICellEdit,
  type ICellTarget,
  type ICodeCell
} from '../core/settings/cellEdit';
import { MAGIC, readConfigureCell } from '../core/settings/configureCell';
import { bodyOf } from '../core/settings/entries';
import { requestFaults } from '../core/settings/faults';
import { propertiesOf } from '../core/settings/livy';
import { plan, type IPlan } from '../core/sizing/plan';
import type { SizingRequest } from '../core/sizing/request';
import { trans } from '../core/words';
import type { KernelState } from './kernelWatcher';

export interface INotice {
  level: 'info' | 'warning' | 'error';
  text: string;
  /** The cell that it is about. */
  cellIndex?: number;
}

export interface ISizingInput {
  cluster: Cluster;
  request: SizingRequest;
  alwaysForce: boolean;
}

/** What pressing the button would do to one notebook. */
export interface IProposal {
  plan: IPlan;
  /** Properties that the session will have beside the plan's. */
  conf: Record<string, string>;
  edit: ICellEdit;
  notices: INotice[];
  /** Why the edit must not be made. */
  obstacle?: INotice;
}

function kernelNotice(kernel: KernelState): INotice | undefined {
  if (kernel.kind === 'none') {
    return {
      level: 'info',
      text: trans.__(
        'This notebook has no kernel. Choose PySpark or Spark before you run the cell.'
      )
    };
  }
  if (kernel.kind === 'other') {
    const text = trans.__(
      "This kernel is not sparkmagic's, so it does not know %1. Switch to PySpark or Spark before you run the cell.",
      MAGIC
    );
    return { level: 'warning', text };
  }
  if (kernel.kind === 'sparkmagic' && kernel.started) {
    return {
      level: 'warning',
      text: trans.__('A session is running. Running this cell restarts it and loses its variables.')
    };
  }
  if (mayHaveSession(kernel)) {
    const text = trans.__(
      'The kernel is busy, so it may have a session. The cell has -f: running it restarts any session and loses its variables.'
    );
    return { level: 'warning', text };
  }
  return undefined;
}

function mayHaveSession(kernel: KernelState): boolean {
  return (
    kernel.kind === 'unknown' ||
    (kernel.kind === 'sparkmagic' && (kernel.started || !kernel.current))
  );
}

function noticesOn(kernel: KernelState, target: ICellTarget, later: ICodeCell[]): INotice[] {
  const notices = [kernelNotice(kernel)];
  if (target.withheld.length > 0) {
    const text = trans.__(
      'Not copied into the notebook, as it looks secret: %1. Running the cell drops it, unless you move it to session_configs_defaults in the config.json of sparkmagic.',
      target.withheld.join(', ')
    );
    notices.push({ level: 'warning', text });
  }
  if (target.awaitsKernelConfigs && kernel.kind === 'unknown') {
    notices.push({
      level: 'info',
      text: trans.__('Update the cell once the kernel is idle, to carry over its session_configs.')
    });
  }
  const slips = target.existing?.slips ?? [];
  if (slips.length > 0) {
    const text = slips.some(({ code }) => code === 'comment' || code === 'text-above')
      ? trans.__(
          'sparkmagic would refuse the cell as it stands. Updating tidies it and drops its comments; Undo brings them back.'
        )
      : trans.__('The cell would be refused as it stands. Updating tidies it.');
    notices.push({ level: 'info', text });
  }
  if (later.length > 0) {
    const [{ index }] = later;
    notices.push({
      level: 'warning',
      text: trans.__('Cell %1 is another %2 cell, and would override this one.', index + 1, MAGIC),
      cellIndex: index
    });
  }
  return notices.filter(notice => notice !== undefined);
}

/** Throws a `SizingError` where there is no plan. */
export function propose(
  { cluster, request, alwaysForce }: ISizingInput,
  cells: ICodeCell[],
  kernel: KernelState
): IProposal {
  const sparkmagic = kernel.kind === 'sparkmagic' ? kernel : undefined;
  const { leading, later } = findConfigureCells(cells);
  const found = attempt(() => targetOf(leading, sparkmagic?.configs));
  const target = found instanceof SizingError ? targetOf(undefined, {}) : found;

  // Off-heap memory and the like stay in the cell, so the plan must make room for them.
  const conf = {
    ...propertiesOf(sparkmagic?.defaults ?? {}),
    ...propertiesOf(bodyOf(target.carried)),
    ...propertiesOf(target.kept),
    ...request.conf
  };
  const planned = plan(cluster, { ...request, conf });
  const edit = editFor(target, planned.settings, alwaysForce || mayHaveSession(kernel));
  const remaining = requestFaults(readConfigureCell(edit.source).body)
    .filter(fault => fault.level === 'error')
    .slice(0, 1)
    .map(({ message }): INotice => ({
      level: 'warning',
      text: message,
      cellIndex: leading?.index
    }));
  return {
    plan: planned,
    conf,
    edit,
    notices: [...noticesOn(kernel, target, later), ...remaining],
    obstacle:
      found instanceof SizingError
        ? {
            level: 'error',
            text: trans.__(
              'The %1 cell cannot be read, so it is left alone. %2',
              MAGIC,
              found.message
            ),
            cellIndex: leading?.index
          }
        : undefined
  };
}
