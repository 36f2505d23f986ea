import { roundDown, roundUp, sumOf } from '../arithmetic';
import { GB } from '../sizes';
import { candidates, cpuSlots } from './candidates';
import { counted } from './demand';
import { slotsIn } from './placement';
import { masterGrown, masterOfAbout, type IProblem, type IShape } from './problem';
import { mastersStart } from './queueSupply';
import { MIN_HEAP_MB } from './request';
import { stallFreeSupply } from './stall';
import { safeSupply } from './supply';

/** What a share of the memory is worth beside the same share of the CPU budget. */
const MEMORY_WEIGHT = 0.85;
export const USUAL_DRIVER_MB = 2 * GB;
export const SMALL_DRIVER_MB = GB;
const ROOMY_DRIVERS_MB = [4 * GB, 3 * GB];

export interface IChoice {
  executor: IShape;
  driver: IShape;
  /** Executors an app. */
  count: number;
}

interface IRules {
  cores: [cores: number, penalty: number][];
  heapPerCoreMb: number;
}

/** The workload's own rules first; then fewer cores; then less heap a core. */
function rulesInOrder({ workload, wishes, taskCpus }: IProblem): IRules[] {
  const { heapPerCoreMb } = workload;
  const wholeTasks = (list: IRules['cores']): IRules['cores'] =>
    list.map(([cores, penalty]) => [roundUp(cores, taskCpus), penalty]);
  const most = Math.max(...workload.cores.map(([cores]) => cores));
  const fewer = Array.from({ length: most }, (_, less): [number, number] => [
    most - less,
    less * 0.03
  ]);
  const pinned: IRules['cores'] | undefined =
    wishes.executorCores === undefined ? undefined : [[wishes.executorCores, 0]];
  return [
    { cores: pinned ?? wholeTasks(workload.cores), heapPerCoreMb },
    ...[1, 1 / 2, 1 / 4, 0].map(share => ({
      cores: pinned ?? wholeTasks(fewer),
      heapPerCoreMb: heapPerCoreMb * share
    }))
  ];
}

/** Executors an app on empty nodes, within the CPU budget: an upper bound that is cheap to find. */
function countIfEmpty(problem: IProblem, executor: IShape): number {
  const { yarn, wishes } = problem;
  const unit = counted(yarn, executor);
  const slots = sumOf(
    yarn.nodes,
    node =>
      node.count *
      Math.min(cpuSlots(problem, node, executor.vcores), slotsIn(node.memoryMb, node.vcores, unit))
  );
  return Math.floor(slots / wishes.apps);
}

function safeCount({ yarn, wishes }: IProblem, executor: IShape, driver: IShape): number {
  return safeSupply(yarn, { apps: wishes.apps, executor, driver });
}

/** As many executors as are safe. A slightly larger driver often avoids a stall at no cost. */
function fill(problem: IProblem, executor: IShape, driver: IShape, ceiling: number): IChoice {
  const { yarn, wishes } = problem;
  const stalls = stallFreeSupply(yarn, { apps: wishes.apps, executor, driver }) < ceiling;
  const larger = (stalls ? [1, 2] : []).map(steps => masterGrown(problem, driver, steps));
  return [driver, ...larger.filter(each => each.requestMb <= yarn.largest.memoryMb)]
    .map(each => ({
      executor,
      driver: each,
      count: Math.min(ceiling, safeCount(problem, executor, each))
    }))
    .reduce((best, each) => (each.count > best.count ? each : best));
}

function bestUnder(problem: IProblem, rules: IRules, driver: IShape): IChoice | undefined {
  const { wishes, taskCpus, reach } = problem;
  const scoreOf = (executor: IShape, count: number): number => {
    const all = count * wishes.apps;
    return (
      Math.min(1, (all * roundDown(executor.vcores, taskCpus)) / reach.cores) +
      MEMORY_WEIGHT * Math.min(1, (all * executor.memoryMb) / reach.memoryMb)
    );
  };
  const hopefuls = rules.cores
    .flatMap(([cores, penalty]) =>
      candidates(problem, cores, Math.max(MIN_HEAP_MB, cores * rules.heapPerCoreMb), driver).map(
        executor => {
          const ceiling = Math.min(
            countIfEmpty(problem, executor),
            Math.ceil(reach.memoryMb / executor.memoryMb / wishes.apps)
          );
          return { executor, penalty, ceiling, hope: scoreOf(executor, ceiling) - penalty };
        }
      )
    )
    .filter(({ ceiling }) => ceiling > 0)
    .sort((a, b) => b.hope - a.hope);

  let best: IChoice | undefined;
  let bestScore = -Infinity;
  for (const { executor, penalty, ceiling, hope } of hopefuls) {
    if (hope <= bestScore) {
      break;
    }
    const choice = fill(problem, executor, driver, ceiling);
    const score = scoreOf(executor, choice.count) - penalty;
    if (choice.count > 0 && score > bestScore) {
      best = choice;
      bestScore = score;
    }
  }
  return best;
}

/** Lets the driver grow into room that the executors leave anyway, unless that shuts out the next app. */
function withRoomyDriver(problem: IProblem, choice: IChoice): IChoice {
  const oneMore = { ...choice, apps: problem.wishes.apps + 1 };
  const driver = ROOMY_DRIVERS_MB.map(mb => masterOfAbout(problem, mb)).find(
    roomy =>
      roomy.memoryMb > choice.driver.memoryMb &&
      mastersStart(problem.yarn, { ...oneMore, driver: roomy }, 'worst') &&
      safeCount(problem, choice.executor, roomy) >= choice.count
  );
  return { ...choice, driver: driver ?? choice.driver };
}

/** The best executors and driver, or nothing where not one executor an app fits. */
export function choose(problem: IProblem): IChoice | undefined {
  const { largest } = problem.yarn;
  for (const driverMb of [USUAL_DRIVER_MB, SMALL_DRIVER_MB]) {
    const driver = masterOfAbout(problem, driverMb);
    if (
      driver.heapMb < MIN_HEAP_MB ||
      driver.requestMb > largest.memoryMb ||
      driver.vcores > largest.vcores
    ) {
      continue;
    }
    for (const rules of rulesInOrder(problem)) {
      const choice = bestUnder(problem, rules, driver);
      if (choice) {
        return withRoomyDriver(problem, choice);
      }
    }
  }
  return undefined;
}
