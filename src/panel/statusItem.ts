import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { IStatusBar } from '@jupyterlab/statusbar';
import { Widget } from '@lumino/widgets';
import { propertiesOf } from '../core/settings/livy';
import { trans } from '../core/words';
import type { ActiveNotebook } from '../notebook/activeNotebook';
import type { Sparkmagic } from '../notebook/probe';
import { CommandIDs } from './commands';

function summaryOf(kernel: Sparkmagic & { current: boolean }): string {
  if (!kernel.started) {
    return kernel.fatalError === null
      ? trans.__('Spark: no session')
      : trans.__('Spark: failed to start');
  }
  const asked: Partial<Record<string, string>> = propertiesOf(kernel.asked);
  const isDynamic = asked['spark.dynamicAllocation.enabled'] === 'true';
  const size = [
    isDynamic ? trans.__('dynamic') : asked['spark.executor.instances'],
    asked['spark.executor.cores'],
    asked['spark.executor.memory']
  ];
  const state = trans.__('Spark: %1', (kernel.current ? kernel.status : null) ?? trans.__('busy'));
  return size.some(Boolean) ? `${state} · ${size.map(part => part ?? '?').join(' × ')}` : state;
}

export function addStatusItem(
  app: JupyterFrontEnd,
  statusBar: IStatusBar,
  notebook: ActiveNotebook
): void {
  const item = new Widget({ node: document.createElement('button') });
  item.addClass('jp-SparkSizing-status');
  item.node.title = trans.__('Executors × cores × memory, as asked for. Opens Spark Sizing.');
  item.node.addEventListener(
    'click',
    () => void app.commands.execute(CommandIDs.showPanel, { tab: 'session' })
  );
  const update = (): void => {
    const state = notebook.model?.watcher.state;
    const text = state?.kind === 'sparkmagic' ? summaryOf(state) : '';
    if (item.node.textContent !== text) {
      item.node.textContent = text;
    }
  };
  update();
  notebook.changed.connect(update);
  statusBar.registerStatusItem('jupyterlab-spark-sizing:status', {
    item,
    align: 'left',
    rank: 10,
    isActive: () => item.node.textContent !== '',
    activeStateChanged: notebook.changed
  });
}
