/** A profile from what the cluster says of itself. */
import { clusterFromProperties } from '../cluster/fromProperties';
import { IDLE_THRIFT_SERVERS } from '../cluster/hdinsight';
import { parseCluster, type Cluster, type PartialCluster } from '../cluster/schema';
import { resolveCluster } from '../cluster/yarn';
import { invalid } from '../errors';
import { withoutGaps } from '../validation';
import { trans } from '../words';
import { grouped, usableNodes, workerFor } from './freeNow';
import { isThriftServer, queueNamed, type ISnapshot } from './snapshot';

export interface IClusterFacts {
  snapshot: ISnapshot;
  /** Properties of YARN, Spark and Livy by where they were read. A later source wins. */
  configurations: { source: string; properties: Record<string, string> }[];
  hosts: Map<string, { cores: number; memoryMb: number }>;
  sparkVersion?: string;
}

export interface ILiveProfile {
  cluster: Cluster;
  /** Where each field came from. One that is missing could not be read, and is as it was. */
  sources: Partial<Record<keyof Cluster, string>>;
}

/** @param previous - Supplies what the cluster does not tell, and the choice of queue. */
export function liveProfile(
  { snapshot, configurations, hosts, sparkVersion }: IClusterFacts,
  previous?: Cluster
): ILiveProfile {
  const nodes = usableNodes(snapshot);
  if (nodes.length === 0) {
    throw invalid('workers', trans.__('The cluster has no running node.'));
  }
  const names = [
    previous?.queue?.name,
    ...configurations.map(each => each.properties['spark.yarn.queue']),
    'default'
  ];
  const state =
    names.flatMap(name => (name && queueNamed(snapshot, name)) || []).at(0) ??
    snapshot.queues.at(0);
  // The old limits belonged to another cluster, perhaps.
  let cluster: PartialCluster = {
    ...previous,
    maxAllocationMb: undefined,
    maxAllocationVcores: undefined,
    queue: undefined
  };
  const sources: ILiveProfile['sources'] = {};
  const take = (source: string, part: PartialCluster): void => {
    cluster = { ...cluster, ...withoutGaps(part) };
    Object.keys(withoutGaps(part)).forEach(field => (sources[field as keyof Cluster] = source));
  };

  for (const { source, properties } of configurations) {
    const read = clusterFromProperties(
      Object.entries(properties).map(([key, value]) => ({ key, value }))
    );
    const own = read.queues.find(({ queue }) => queue.name === state?.queue.name);
    take(source, { ...read.cluster, queue: undefined, ...own, workers: undefined });
  }
  take(trans.__("YARN's scheduler"), {
    scheduler: snapshot.scheduler,
    enforcesVcores: snapshot.countsVcores,
    queue: state && { ...cluster.queue, ...state.queue },
    maxAllocationMb: state?.largest?.memoryMb,
    maxAllocationVcores: state?.largest?.vcores
  });
  const hasHosts = nodes.every(node => hosts.has(node.host));
  take(
    hasHosts
      ? trans.__("YARN's running nodes, with cores and RAM from Ambari")
      : trans.__("YARN's running nodes. It does not know their real cores: check those"),
    {
      workers: grouped(
        nodes.map(node => ({
          ...workerFor(node, previous?.workers ?? []),
          ...hosts.get(node.host)
        }))
      )
    }
  );
  take(trans.__("YARN's running apps"), {
    residents: snapshot.apps
      .filter(app => isThriftServer(app) && app.containers > 0)
      .map(({ containers, held }, index) => ({
        ...(containers === 1 ? held : IDLE_THRIFT_SERVERS[0]),
        name: trans.__('Thrift server %1', index + 1)
      }))
  });
  take(trans.__('The History Server'), { sparkVersion });
  return { cluster: parseCluster(cluster), sources };
}

/** What a profile has wrong about the nodes and its queue, which a snapshot alone can tell. */
export function mismatchesWith(profile: Cluster, snapshot: ISnapshot): string[] {
  const yarn = resolveCluster(profile);
  const state = profile.queue && queueNamed(snapshot, profile.queue.name);
  const shape = (cluster: Cluster): string => {
    const counts = new Map<string, number>();
    for (const { memoryMb, vcores, count } of resolveCluster(cluster).nodes) {
      counts.set(`${memoryMb} ${vcores}`, count + (counts.get(`${memoryMb} ${vcores}`) ?? 0));
    }
    return [...counts].sort().join();
  };
  const workers = grouped(usableNodes(snapshot).map(node => workerFor(node, [])));
  const limits = [
    'capacityPercent',
    'maxCapacityPercent',
    'userLimitFactor',
    'maxAmPercent'
  ] as const;
  const now =
    state && resolveCluster({ ...profile, queue: { ...profile.queue, ...state.queue } }).queue;
  const queueDiffers = limits.some(
    key => Math.abs((now?.[key] ?? 0) - (yarn.queue?.[key] ?? 0)) > 0.01
  );
  return [
    ...(workers.length > 0 && shape({ workers }) !== shape(profile) ? [trans.__('its nodes')] : []),
    ...(queueDiffers ? [trans.__('its queue')] : []),
    ...((state?.largest?.memoryMb ?? Infinity) < yarn.largest.memoryMb
      ? [trans.__('its largest container')]
      : [])
  ];
}
