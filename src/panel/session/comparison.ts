import type { IYarn } from '../../core/cluster/yarn';
import type { ISettings } from '../../core/settings/livy';
import { exactSize } from '../../core/sizes';
import { readApplication, UNBOUNDED, type IApplication } from '../../core/sizing/application';
import { trans } from '../../core/words';

function countOf({ asked, dynamic }: IApplication): string {
  if (!dynamic) {
    return String(asked);
  }
  return asked === UNBOUNDED ? trans.__('dynamic') : trans.__('up to %1', asked);
}

/** The sizing settings as Spark would take them, by name. `6g` and `6144m` come out the same. */
export function sizingOf(yarn: IYarn, settings: ISettings): Map<string, string> {
  const app = readApplication(yarn, settings);
  const { executor, driver, conf } = app;
  return new Map([
    [trans.__('Executors'), countOf(app)],
    [trans.__('Cores'), String(executor.vcores)],
    [trans.__('Memory'), exactSize(executor.heapMb)],
    [trans.__('Overhead'), exactSize(executor.overheadMb)],
    [trans.__('Container'), exactSize(executor.memoryMb)],
    [trans.__('Driver'), exactSize(conf.sizeMb('spark.driver.memory') ?? driver.heapMb)],
    [trans.__('Queue'), conf.text('spark.yarn.queue') ?? 'default'],
    [trans.__('Partitions'), conf.text('spark.sql.shuffle.partitions') ?? '200']
  ]);
}
