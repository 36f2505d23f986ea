/** The ResourceManager's `/scheduler`, of either kind and of any age. */
import * as z from 'zod/mini';
import { tidyPercent } from '../core/cluster/capacityQueues';
import { NOTHING, type IResources } from '../core/cluster/yarn';
import type { IQueueState, ISnapshot } from '../core/live/snapshot';
import { isRecord, withoutGaps } from '../core/validation';
import { figure, maybe, text } from './lenient';

const resources = maybe(
  z.pipe(
    z.object({ memory: figure, vCores: figure }),
    z.transform(({ memory, vCores }): IResources => ({ memoryMb: memory, vcores: vCores }))
  )
);
const number = maybe(z.number());

const queueSchema = z.object({
  queueName: text,
  queues: z.optional(z.unknown()),
  childQueues: z.optional(z.unknown()),
  // The Capacity scheduler's.
  absoluteCapacity: number,
  absoluteMaxCapacity: number,
  userLimitFactor: number,
  configuredMaxAMResourceLimit: number,
  resourcesUsed: resources,
  usedAMResource: resources,
  AMResourceLimit: resources,
  maximumAllocation: resources,
  // The Fair scheduler's.
  steadyFairResources: resources,
  maxResources: resources,
  usedResources: resources,
  amUsedResources: resources,
  amMaxResources: resources,
  maxContainerAllocation: resources
});

type Queue = z.infer<typeof queueSchema>;

export const schedulerSchema = z.object({
  scheduler: z.object({ schedulerInfo: z.looseObject({ type: text }) })
});

/** A list may be wrapped, a single item, or any of Hadoop's spellings of empty. */
function childrenOf(queue: Queue): Queue[] {
  const holder = queue.queues ?? queue.childQueues;
  const items = [isRecord(holder) && 'queue' in holder ? holder.queue : holder].flat();
  return items
    .flatMap(item => queueSchema.safeParse(item).data ?? [])
    .filter(child => child.queueName !== '');
}

function leavesOf(queue: Queue, path: string): { leaf: Queue; path: string }[] {
  return childrenOf(queue).flatMap(child => {
    const childPath = child.queueName.startsWith('root.')
      ? child.queueName
      : `${path}.${child.queueName}`;
    return childrenOf(child).length > 0
      ? leavesOf(child, childPath)
      : { leaf: child, path: childPath };
  });
}

function stateOf(leaf: Queue, path: string, name: string, total: IResources): IQueueState {
  const shareOf = (part: IResources | undefined): number | undefined =>
    part && (100 * part.memoryMb) / Math.max(1, total.memoryMb);
  const percent = (value: number): number => tidyPercent(Math.min(100, Math.max(0.001, value)));
  const capacityPercent = percent(
    leaf.absoluteCapacity ?? shareOf(leaf.steadyFairResources) ?? 100
  );
  const maxCapacityPercent = Math.max(
    capacityPercent,
    percent(leaf.absoluteMaxCapacity ?? shareOf(leaf.maxResources) ?? 100)
  );
  const amShare = leaf.configuredMaxAMResourceLimit;
  const largest = leaf.maximumAllocation ?? leaf.maxContainerAllocation;
  return {
    path,
    queue: withoutGaps({
      name,
      capacityPercent,
      maxCapacityPercent,
      userLimitFactor: leaf.userLimitFactor === 0 ? undefined : leaf.userLimitFactor,
      maxAmPercent: amShare === undefined ? undefined : percent(100 * amShare)
    }),
    used: leaf.resourcesUsed ?? leaf.usedResources ?? NOTHING,
    usedByMasters: leaf.usedAMResource ?? leaf.amUsedResources ?? NOTHING,
    limit: {
      memoryMb: Math.floor((total.memoryMb * maxCapacityPercent) / 100),
      vcores: Math.floor((total.vcores * maxCapacityPercent) / 100)
    },
    mastersLimitMb: (leaf.AMResourceLimit ?? leaf.amMaxResources)?.memoryMb || undefined,
    // The Fair scheduler writes "no limit" as the largest number there is.
    largest:
      largest &&
      largest.memoryMb > 0 &&
      largest.memoryMb < 2 ** 26 &&
      largest.vcores > 0 &&
      largest.vcores <= 4096
        ? largest
        : undefined
  };
}

/** No reply names the calculator. But one that counts memory alone gives every limit a single vcore. */
function countsVcores(leaves: Queue[], total: IResources): boolean | undefined {
  const limits = leaves.flatMap(leaf => leaf.AMResourceLimit ?? []);
  if (limits.some(limit => limit.vcores > 1)) {
    return true;
  }
  return limits.some(limit => (limit.memoryMb / total.memoryMb) * total.vcores >= 2)
    ? false
    : undefined;
}

export function queuesOf(
  reply: z.infer<typeof schedulerSchema>,
  total: IResources
): Pick<ISnapshot, 'scheduler' | 'countsVcores' | 'queues'> {
  const info = reply.scheduler.schedulerInfo;
  const leaves = leavesOf(queueSchema.parse(info.rootQueue ?? info), 'root');
  const scheduler = 'rootQueue' in info ? 'fair' : 'capacity';
  const isShared = (name: string): boolean =>
    leaves.filter(({ leaf }) => leaf.queueName === name).length > 1;
  return {
    scheduler,
    countsVcores: countsVcores(
      leaves.map(({ leaf }) => leaf),
      total
    ),
    queues: leaves.map(({ leaf, path }) =>
      stateOf(
        leaf,
        path,
        scheduler === 'fair'
          ? path.replace(/^root\./, '')
          : isShared(leaf.queueName)
            ? path
            : leaf.queueName,
        total
      )
    )
  };
}
