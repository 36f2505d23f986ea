/** An oracle that shares no code with the product: it tries every place for every container. */
import type { Cluster, ISettings } from '../../src/core';

type Box = { mb: number; cores: number };

const mb = (text: unknown) => parseInt(String(text), 10) * (String(text).endsWith('g') ? 1024 : 1);

/** For settings that state every size, on clusters that state YARN's share. */
export function bruteForce(cluster: Cluster, settings: ISettings, apps: number) {
  const nodes: Box[] = cluster.workers.flatMap(w =>
    Array.from({ length: w.count }, () => ({ mb: w.yarnMemoryMb!, cores: w.yarnVcores! }))
  );
  const step = cluster.minAllocationMb ?? 1024;
  const cap = Math.min(
    cluster.maxAllocationMb ?? Infinity,
    Math.max(...nodes.map(node => node.mb))
  );
  const box = (asked: number, cores: number): Box => ({
    mb: Math.min(Math.ceil(asked / step) * step, asked > cap ? Infinity : cap),
    cores: cluster.enforcesVcores ? cores : 0
  });
  const conf = settings.conf!;
  const executor = box(
    mb(settings.executorMemory) + mb(conf['spark.executor.memoryOverhead']),
    settings.executorCores!
  );
  const driver =
    cluster.deployMode === 'client'
      ? box(896, 1)
      : box(mb(settings.driverMemory) + mb(conf['spark.driver.memoryOverhead']), 1);
  const residents = (cluster.residents ?? []).map(r => box(r.memoryMb, r.vcores));

  const holds = (node: Box, item: Box) => node.mb >= item.mb && node.cores >= item.cores;
  const less = (node: Box, item: Box) => ({
    mb: node.mb - item.mb,
    cores: node.cores - item.cores
  });
  const executorsOn = (node: Box): number =>
    holds(node, executor) ? 1 + executorsOn(less(node, executor)) : 0;
  const totals = (free: Box[], [item, ...rest]: Box[]): number[] => {
    if (!item) {
      return [free.reduce((sum, node) => sum + executorsOn(node), 0)];
    }
    const found = free.flatMap((node, i) =>
      holds(node, item) ? totals(free.with(i, less(node, item)), rest) : []
    );
    // A driver with nowhere to go gets nothing; residents that do not fit were never placed so.
    return found.length === 0 && item === driver ? [0] : found;
  };
  const each = totals(nodes, [...residents, ...Array<Box>(apps).fill(driver)]).map(total =>
    Math.floor(total / apps)
  );
  return {
    executor,
    driver,
    worst: each.length ? Math.min(...each) : 0,
    best: Math.max(0, ...each)
  };
}
