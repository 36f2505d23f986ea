import { maxOf, roundUp, sumOf } from '../arithmetic';
import { GB } from '../sizes';
import { estimateYarnShare } from './hdinsight';
import { parseCluster, type Cluster } from './schema';

export const DEFAULT_SPARK_VERSION = '3.3.1';

export interface IResources {
  memoryMb: number;
  vcores: number;
}

/** Nodes of one size, as YARN sees them. */
export interface INodeGroup extends IResources {
  count: number;
  cores: number;
}

/** A checked profile with every default and estimate filled in. */
export interface IYarn {
  nodes: INodeGroup[];
  total: IResources;
  minAllocationMb: number;
  /** Requests are rounded up to a multiple of this. */
  stepMb: number;
  /** The largest container that YARN accepts. */
  largest: IResources;
  enforcesVcores: boolean;
  deployMode: 'cluster' | 'client';
  sparkVersion: string;
  sparkDefaults: Record<string, string>;
  residents: IResources[];
}

function groupBySize(workers: Cluster['workers']): INodeGroup[] {
  const groups = new Map<string, INodeGroup>();
  for (const worker of workers) {
    const estimate = estimateYarnShare(worker);
    const memoryMb = worker.yarnMemoryMb ?? estimate.memoryMb;
    const vcores = worker.yarnVcores ?? estimate.vcores;
    const key = `${memoryMb} ${vcores} ${worker.cores}`;
    const count = worker.count + (groups.get(key)?.count ?? 0);
    groups.set(key, { count, memoryMb, vcores, cores: worker.cores });
  }
  return [...groups.values()];
}

export function resolveCluster(input: Cluster): IYarn {
  const cluster = parseCluster(input);
  const nodes = groupBySize(cluster.workers);
  const minAllocationMb = cluster.minAllocationMb ?? GB;
  const rounding = {
    minAllocationMb,
    stepMb: minAllocationMb,
    largest: {
      memoryMb: Math.min(
        cluster.maxAllocationMb ?? Infinity,
        maxOf(nodes, node => node.memoryMb)
      ),
      vcores: Math.min(
        cluster.maxAllocationVcores ?? Infinity,
        maxOf(nodes, node => node.vcores)
      )
    }
  };
  return {
    ...rounding,
    nodes,
    total: {
      memoryMb: sumOf(nodes, node => node.count * node.memoryMb),
      vcores: sumOf(nodes, node => node.count * node.vcores)
    },
    enforcesVcores: cluster.enforcesVcores ?? false,
    deployMode: cluster.deployMode ?? 'cluster',
    sparkVersion: cluster.sparkVersion ?? DEFAULT_SPARK_VERSION,
    sparkDefaults: cluster.sparkDefaults ?? {},
    residents: (cluster.residents ?? []).map(({ memoryMb, vcores }) => ({
      memoryMb: containerMb(rounding, memoryMb),
      vcores
    }))
  };
}

/**
 * The container that YARN grants for a request. The maximum absorbs rounding
 * only: a request above it is refused, and keeps its rounded size here.
 */
export function containerMb(
  yarn: Pick<IYarn, 'minAllocationMb' | 'stepMb' | 'largest'>,
  requestMb: number
): number {
  const rounded = roundUp(Math.max(requestMb, yarn.minAllocationMb), yarn.stepMb);
  return requestMb > yarn.largest.memoryMb ? rounded : Math.min(rounded, yarn.largest.memoryMb);
}

export function sparkAtLeast(
  { sparkVersion }: Pick<IYarn, 'sparkVersion'>,
  major: number,
  minor = 0
): boolean {
  const [hasMajor, hasMinor = 0] = sparkVersion.split('.').map(part => parseInt(part, 10));
  return hasMajor > major || (hasMajor === major && hasMinor >= minor);
}
