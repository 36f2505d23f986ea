import { roundDown } from '../arithmetic';
import { GB } from '../sizes';
import type { Cluster, Worker } from './schema';

export interface IVmSize {
  name: string;
  series: string;
  cores: number;
  memoryMb: number;
}

type Row = [digits: number, cores: number, gb: number];

function series(label: string, pattern: string, rows: Row[]): IVmSize[] {
  return rows.map(([digits, cores, gb]) => ({
    name: pattern.replace('#', String(digits)),
    series: label,
    cores,
    memoryMb: gb * GB
  }));
}

function byCores(gbPerCore: number, ...cores: number[]): Row[] {
  return cores.map(count => [count, count, count * gbPerCore]);
}

// In this series the digits of a name are not its core count.
const D_V2: Row[] = [
  [3, 4, 14],
  [4, 8, 28],
  [5, 16, 56],
  [12, 4, 28],
  [13, 8, 56],
  [14, 16, 112]
];

export const VM_SIZES: readonly IVmSize[] = [
  ...series('E v3', 'E# v3', [...byCores(8, 2, 4, 8, 16, 20, 32), [64, 64, 432]]),
  ...series('Ea v4', 'E#a v4', [...byCores(8, 2, 4, 8, 16, 20, 32, 48, 64), [96, 96, 672]]),
  ...series('Eads v5', 'E#ads v5', [...byCores(8, 2, 4, 8, 16, 20, 32, 48, 64), [96, 96, 672]]),
  ...series('D v2', 'D# v2', D_V2),
  ...series('DS v2', 'DS# v2', D_V2),
  ...series('Da v4', 'D#a v4', byCores(4, 4, 8, 16, 32, 48, 64, 96)),
  ...series('Dads v5', 'D#ads v5', byCores(4, 8, 16, 32)),
  ...series('A v2', 'A# v2', byCores(2, 4, 8)),
  ...series('A v2', 'A#m v2', byCores(8, 2, 4, 8)),
  ...series('F', 'F#', byCores(2, 8))
];

export const HDINSIGHT_VERSIONS = [
  { version: '5.1', sparkVersion: '3.3.1' },
  { version: '5.0', sparkVersion: '3.1.3' },
  { version: '4.0', sparkVersion: '2.4.4' },
  { version: '3.6', sparkVersion: '2.3.2' }
] as const;

/** One on each head node; each holds an application master on a worker even when idle. */
export const IDLE_THRIFT_SERVERS: NonNullable<Cluster['residents']> = [
  { name: 'Thrift server 1', memoryMb: 1536, vcores: 1 },
  { name: 'Thrift server 2', memoryMb: 1536, vcores: 1 }
];

/**
 * YARN's share of a node where the profile does not give it. Microsoft publishes
 * no table, but the known figures (25 of 28 GB, 50 of 56, 100 of 112) agree on 25/28.
 */
export function estimateYarnShare(worker: Pick<Worker, 'cores' | 'memoryMb' | 'vmSize'>): {
  memoryMb: number;
  vcores: number;
} {
  return worker.vmSize === undefined
    ? { memoryMb: Math.floor(worker.memoryMb * 0.75), vcores: Math.max(1, worker.cores - 1) }
    : { memoryMb: roundDown((worker.memoryMb * 25) / 28, GB), vcores: worker.cores * 2 };
}

export function findVmSize(name: string | undefined): IVmSize | undefined {
  return VM_SIZES.find(size => size.name === name);
}

/** A stock HDInsight Spark cluster of the current version. */
export function hdinsightCluster({ name, cores, memoryMb }: IVmSize, count: number): Cluster {
  return { workers: [{ count, cores, memoryMb, vmSize: name }], residents: IDLE_THRIFT_SERVERS };
}
