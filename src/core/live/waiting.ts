/** Why an application does not start, and what would let it. */
import { maxOf } from '../arithmetic';
import { roughSize } from '../sizes';
import { trans } from '../words';
import {
  isThriftServer,
  queueNamed,
  type IApp,
  type IQueueState,
  type ISnapshot
} from './snapshot';

const DRIVER_MB = 2048;

function reasonOf(
  diagnostics: string
): 'masters' | 'no-nodes' | 'user' | 'queue' | 'starting' | undefined {
  const signs = {
    masters: /AM resource limit exceeded|exceeds maximum AM resource allowed/,
    'no-nodes': /cluster resource is empty/,
    user: /User capacity has reached its maximum/,
    queue: /exceeds current queue or its parents maximum/,
    starting: /Scheduler has assigned a container for AM|AM container is launched/
  } as const;
  return (Object.keys(signs) as (keyof typeof signs)[]).find(reason =>
    signs[reason].test(diagnostics)
  );
}

function mastersInWords({ usedByMasters, mastersLimitMb }: IQueueState): string {
  return trans.__(
    'Drivers hold %1 of the %2 that the queue allows application masters.',
    roughSize(usedByMasters.memoryMb),
    roughSize(mastersLimitMb ?? 0)
  );
}

/** Why one more driver would wait in this queue, if it would. */
export function whyNextWaits(
  snapshot: ISnapshot,
  state: IQueueState,
  driverMb = DRIVER_MB
): string | undefined {
  const { used, usedByMasters, limit, mastersLimitMb = Infinity } = state;
  if (usedByMasters.memoryMb > 0 && usedByMasters.memoryMb + driverMb > mastersLimitMb) {
    return mastersInWords(state);
  }
  if (used.memoryMb + driverMb > limit.memoryMb) {
    return trans.__('The queue is at its maximum capacity.');
  }
  const roomiestMb = maxOf(snapshot.nodes, node =>
    snapshot.scheduler === 'fair' && node.used.vcores >= node.total.vcores
      ? 0
      : node.total.memoryMb - node.used.memoryMb
  );
  return roomiestMb < driverMb
    ? trans.__('No node has room for a driver of %1.', roughSize(driverMb))
    : undefined;
}

function wayOut(rivals: IApp[]): string {
  const idle = rivals.find(app => app.session?.state === 'idle');
  if (idle) {
    return trans.__('Ending the idle session "%1" of %2 would make room.', idle.name, idle.user);
  }
  return rivals.some(isThriftServer)
    ? trans.__('Stopping the Thrift servers would make room.')
    : trans.__('It starts when another app ends.');
}

export function whyWaiting(snapshot: ISnapshot, app: IApp): string {
  const state = queueNamed(snapshot, app.queue);
  const running = snapshot.apps.filter(each => each.state === 'RUNNING');
  const inQueue = running.filter(each => each.queue === app.queue);
  const askedMb = Number(
    /AM Resource Request = <memory:(\d+)/.exec(app.diagnostics)?.[1] ?? DRIVER_MB
  );
  switch (reasonOf(app.diagnostics)) {
    case 'starting':
      return trans.__('Its driver is starting.');
    case 'no-nodes':
      return trans.__('No node is running. Scale the cluster up, or start its NodeManagers.');
    case 'masters':
      return [
        trans.__('The limit on application masters holds it back, however idle the cluster is.'),
        ...(state?.mastersLimitMb === undefined ? [] : [mastersInWords(state)]),
        wayOut(inQueue)
      ].join(' ');
    case 'user':
      return `${trans.__("%1 already holds a user's whole share of the queue.", app.user)} ${wayOut(inQueue.filter(each => each.user === app.user))}`;
    case 'queue':
      return `${trans.__('The queue is at its maximum capacity.')} ${wayOut(inQueue)}`;
    case undefined: {
      const reason =
        state && whyNextWaits(snapshot, { ...state, mastersLimitMb: undefined }, askedMb);
      return reason === undefined
        ? trans.__(
            'YARN gives no reason. If it stays so, the queue may limit how many apps run, or node labels may keep it out.'
          )
        : `${reason} ${wayOut(state && state.used.memoryMb + askedMb > state.limit.memoryMb ? inQueue : running)}`;
    }
  }
}
