import { maxOf, sumOf } from '../arithmetic';
import type { Cluster } from '../cluster/schema';
import { resolveCluster } from '../cluster/yarn';
import { invalid, SizingError } from '../errors';
import type { ISettings } from '../settings/livy';
import { roughSize } from '../sizes';
import { trans } from '../words';
import { cpuSlots } from './candidates';
import { plannedSettings } from './plannedSettings';
import { fitOn, type IFit } from './predict';
import { masterOfAbout, poseProblem, type IProblem } from './problem';
import { mastersStart } from './queueSupply';
import { readWishes, type SizingRequest } from './request';
import { choose, USUAL_DRIVER_MB, type IChoice } from './search';
import { bindingLimit, type Limit } from './supply';
import { whyNothingFits } from './whyNothingFits';

export interface IPlan {
  settings: ISettings;
  fit: IFit;
  /** Why the plan does not ask for one executor more. */
  bound: Limit | 'cpu-budget';
  /** Where the plan departs from its workload's rules. */
  notes: string[];
}

function boundOf(problem: IProblem, { executor, driver, count }: IChoice): IPlan['bound'] {
  const { yarn, wishes } = problem;
  const byCpu = sumOf(yarn.nodes, node => node.count * cpuSlots(problem, node, executor.vcores));
  const demand = { apps: wishes.apps, executor, driver };
  if ((count + 1) * wishes.apps > byCpu) {
    return 'cpu-budget';
  }
  return mastersStart(yarn, demand, 'worst', count + 1) ? bindingLimit(yarn, demand) : 'am-limit';
}

function notesOn(problem: IProblem, { executor, driver }: IChoice): string[] {
  const { workload, wishes, yarn } = problem;
  const notes: string[] = [];
  if (
    wishes.executorCores === undefined &&
    workload.cores.every(([cores]) => cores > executor.vcores)
  ) {
    notes.push(
      trans.__(
        'Executors have fewer cores than this workload prefers, because larger ones do not fit.'
      )
    );
  }
  if (executor.heapMb < executor.vcores * workload.heapPerCoreMb) {
    notes.push(
      trans.__(
        'Each core has %1 of heap; this workload prefers at least %2.',
        roughSize(executor.heapMb / executor.vcores),
        roughSize(workload.heapPerCoreMb)
      )
    );
  }
  if (executor.vcores > maxOf(yarn.nodes, node => workload.cpuBudget(node))) {
    notes.push(trans.__('An executor runs more tasks at once than its node has cores.'));
  }
  if (driver.memoryMb < masterOfAbout(problem, USUAL_DRIVER_MB).memoryMb) {
    notes.push(
      trans.__('The driver is small, because a larger one does not fit. Collect little to it.')
    );
  }
  return notes;
}

/** Settings that fill the cluster, of which YARN grants every executor to each app. */
export function plan(cluster: Cluster, request: SizingRequest = {}): IPlan {
  const problem = poseProblem(resolveCluster(cluster), readWishes(request));
  const { yarn, wishes, taskCpus } = problem;
  if (wishes.executorCores !== undefined && wishes.executorCores < taskCpus) {
    throw invalid(
      'executorCores',
      trans.__('Use at least %1, the cores that one task takes.', taskCpus)
    );
  }
  const choice = choose(problem);
  if (!choice) {
    throw whyNothingFits(problem);
  }
  if ((wishes.minExecutors ?? 0) > choice.count) {
    throw invalid(
      'dynamic.minExecutors',
      trans.__('Use at most %1, the number that fits.', choice.count)
    );
  }
  const settings = plannedSettings(problem, choice);
  const fit = fitOn(yarn, settings, wishes.apps);
  if (fit.reason !== undefined) {
    // Only a property that we restate as we found it can be at fault.
    throw new SizingError('nothing-fits', fit.reason, { field: 'conf' });
  }
  return { settings, fit, bound: boundOf(problem, choice), notes: notesOn(problem, choice) };
}
