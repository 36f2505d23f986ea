import { sumOf } from '../arithmetic';
import { containerMb, sparkAtLeast, type IYarn } from '../cluster/yarn';
import { GB } from '../sizes';
import { taskCpusOf } from './application';
import { CLIENT_AM_HEAP_MB, heapWithin, offHeapOf, overheadFor } from './containers';
import { memoryWithinReach } from './queueSupply';
import type { IWishes } from './request';
import { SparkConf } from './sparkConf';
import { WORKLOADS, type IWorkload } from './workloads';

/** Above 32 GB the JVM gives up compressed pointers. */
const MAX_HEAP_MB = 31 * GB;

/** Everything that the planner takes as given. */
export interface IProblem {
  yarn: IYarn;
  wishes: IWishes;
  workload: IWorkload;
  /** The memory that the queue lets these apps have, and the like share of the CPU budget. */
  reach: { memoryMb: number; cores: number };
  conf: SparkConf;
  taskCpus: number;
  driverCores: number;
  /** Off-heap and PySpark memory, which every executor carries beside its heap and overhead. */
  extraMb: number;
  /** The part of `extraMb` that this Spark does not ask YARN for, so the overhead must. */
  extraOverheadMb: number;
}

/** One JVM in its container. */
export interface IShape {
  vcores: number;
  heapMb: number;
  overheadMb: number;
  requestMb: number;
  memoryMb: number;
}

export function poseProblem(yarn: IYarn, wishes: IWishes): IProblem {
  const conf = new SparkConf({ conf: wishes.conf }, yarn.sparkDefaults);
  const offHeapMb = offHeapOf(conf);
  const workload = WORKLOADS[wishes.workload];
  const memoryMb = Math.max(1, memoryWithinReach(yarn));
  return {
    yarn,
    wishes,
    workload,
    reach: { memoryMb, cores: (cpuBudgetOf({ yarn, workload }) * memoryMb) / yarn.total.memoryMb },
    conf,
    taskCpus: taskCpusOf(conf),
    driverCores: new SparkConf({ conf: wishes.conf }, {}).integer('spark.driver.cores') ?? 1,
    extraMb: offHeapMb + (conf.sizeMb('spark.executor.pyspark.memory') ?? 0),
    extraOverheadMb: sparkAtLeast(yarn, 3) ? 0 : offHeapMb
  };
}

export function executorWithHeap(problem: IProblem, vcores: number, heapMb: number): IShape {
  const overheadMb =
    problem.wishes.executorOverheadMb ?? overheadFor(heapMb, problem.workload.overheadFactor);
  const requestMb = heapMb + overheadMb + problem.extraMb;
  return {
    vcores,
    heapMb,
    overheadMb: overheadMb + problem.extraOverheadMb,
    requestMb,
    memoryMb: containerMb(problem.yarn, requestMb)
  };
}

function executorHeapWithin(problem: IProblem, memoryMb: number): number {
  const { wishes, extraMb, workload } = problem;
  return wishes.executorOverheadMb === undefined
    ? heapWithin(memoryMb - extraMb, workload.overheadFactor)
    : memoryMb - extraMb - wishes.executorOverheadMb;
}

/** The executor that fills a container, so that no memory is lost to rounding. */
export function executorFilling(problem: IProblem, vcores: number, memoryMb: number): IShape {
  return executorWithHeap(
    problem,
    vcores,
    Math.min(executorHeapWithin(problem, memoryMb), MAX_HEAP_MB)
  );
}

function masterWithHeap(yarn: IYarn, vcores: number, heapMb: number): IShape {
  const overheadMb = overheadFor(heapMb);
  return {
    vcores,
    heapMb,
    overheadMb,
    requestMb: heapMb + overheadMb,
    memoryMb: containerMb(yarn, heapMb + overheadMb)
  };
}

/** The application master, in a container of about `aboutMb` unless its size is already settled. */
export function masterOfAbout({ yarn, wishes, driverCores }: IProblem, aboutMb: number): IShape {
  if (yarn.deployMode === 'client') {
    return masterWithHeap(yarn, 1, CLIENT_AM_HEAP_MB);
  }
  const memoryMb = containerMb(yarn, Math.min(aboutMb, yarn.largest.memoryMb));
  return masterWithHeap(
    yarn,
    driverCores,
    wishes.driverHeapMb ?? Math.min(heapWithin(memoryMb), MAX_HEAP_MB)
  );
}

/** The master in a container `steps` larger. A settled heap stays, and the overhead takes the rest. */
export function masterGrown(problem: IProblem, master: IShape, steps: number): IShape {
  const memoryMb = master.memoryMb + steps * problem.yarn.stepMb;
  const { heapMb, vcores } = masterOfAbout(problem, memoryMb);
  return { vcores, heapMb, overheadMb: memoryMb - heapMb, requestMb: memoryMb, memoryMb };
}

export function cpuBudgetOf({ yarn, workload }: Pick<IProblem, 'yarn' | 'workload'>): number {
  return sumOf(yarn.nodes, node => node.count * workload.cpuBudget(node));
}
