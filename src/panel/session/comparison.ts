import { maxOf } from '../../core/arithmetic';
import type { IYarn } from '../../core/cluster/yarn';
import type { ISettings } from '../../core/settings/livy';
import { sparkSize } from '../../core/sizes';
import { readApplication, UNBOUNDED, type IApplication } from '../../core/sizing/application';
import { limitInWords } from '../../core/sizing/fitInWords';
import { counted } from '../../core/sizing/demand';
import { slotsIn } from '../../core/sizing/placement';
import { fitOn } from '../../core/sizing/predict';
import { trans } from '../../core/words';
import type { IEffective } from '../../notebook/effective';
import type { IProfile } from '../planner';

function countOf({ asked, dynamic }: IApplication): string {
  if (!dynamic) {
    return String(asked);
  }
  return asked === UNBOUNDED ? trans.__('dynamic') : trans.__('up to %1', asked);
}

/** The sizing settings as Spark would take them, by name. `6g` and `6144m` come out the same. */
export function sizingOf(
  yarn: IYarn,
  settings: ISettings,
  executors?: number
): Map<string, string> {
  const app = readApplication(yarn, settings);
  const { executor, driver, conf } = app;
  const count = executors ?? app.asked;
  return new Map([
    [trans.__('Executors'), executors?.toString() ?? countOf(app)],
    [trans.__('Cores'), String(executor.vcores)],
    [trans.__('Task slots'), count === UNBOUNDED ? '–' : String(count * app.taskSlots)],
    [trans.__('Memory'), sparkSize(executor.heapMb)],
    [trans.__('Overhead'), sparkSize(executor.overheadMb)],
    [trans.__('Container'), sparkSize(executor.memoryMb)],
    [trans.__('Driver'), sparkSize(conf.sizeMb('spark.driver.memory') ?? driver.heapMb)],
    [trans.__('Queue'), conf.text('spark.yarn.queue') ?? 'default'],
    [trans.__('Partitions'), conf.text('spark.sql.shuffle.partitions') ?? '200']
  ]);
}

/** The profile as the running Spark corrects it. Its properties already hold the cluster's defaults. */
export function asRunning(yarn: IYarn, { sparkVersion, properties }: IEffective): IYarn {
  const deployMode = properties['spark.submit.deployMode'] === 'client' ? 'client' : 'cluster';
  return { ...yarn, sparkVersion, deployMode, sparkDefaults: {} };
}

/** Why the session has the executors that it has. */
export function countInWords(
  profile: IProfile,
  effective: IEffective
): { level: 'success' | 'info' | 'warning'; text: string } {
  const yarn = asRunning(profile.yarn, effective);
  const settings = { conf: effective.properties };
  const { asked, dynamic, executor } = readApplication(yarn, settings);
  const has = effective.executors;
  if (dynamic) {
    return {
      level: 'info',
      text: trans.__(
        'Executors now: %1. Dynamic allocation adds and removes them with the work.',
        has
      )
    };
  }
  if (has >= asked) {
    return {
      level: 'success',
      text: trans._n(
        'It has the %1 executor that it asked for.',
        'It has all %1 executors that it asked for.',
        asked
      )
    };
  }
  const { limit, granted } = fitOn(yarn, settings, profile.apps);
  const perNode = maxOf(yarn.nodes, node =>
    slotsIn(node.memoryMb, node.vcores, counted(yarn, executor))
  );
  let reason = limitInWords(limit);
  if (has < granted || limit === 'none' || limit === 'rejected') {
    reason = trans.__(
      'More would fit the profile: they are still starting, other apps hold the room, or the profile is wrong.'
    );
  } else if (limit.startsWith('node-')) {
    reason = `${trans.__('A node holds only %1.', perNode)} ${reason}`;
  }
  return {
    level: 'warning',
    text: `${trans.__('Asked for %1 executors, has %2.', asked, has)} ${reason}`
  };
}
