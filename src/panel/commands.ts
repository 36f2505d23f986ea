import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ICommandPalette } from '@jupyterlab/apputils';
import { trans } from '../core/words';
import type { Sidebar } from './sidebar';

export const CommandIDs = {
  showPanel: 'spark-sizing:show-panel',
  insertConfigure: 'spark-sizing:insert-configure'
} as const;

export function addCommands(
  app: JupyterFrontEnd,
  sidebar: Sidebar,
  palette: ICommandPalette | null
): void {
  app.commands.addCommand(CommandIDs.showPanel, {
    label: trans.__('Show Spark Sizing'),
    describedBy: {
      args: {
        type: 'object',
        properties: { tab: { type: 'string', description: trans.__('The tab to open.') } }
      }
    },
    execute: async ({ tab }) => {
      app.shell.activateById(sidebar.id);
      (await sidebar.workbench()).showTab(tab);
    }
  });

  app.commands.addCommand(CommandIDs.insertConfigure, {
    label: trans.__('Insert Spark %1 Cell', '%%configure'),
    describedBy: {
      args: {
        type: 'object',
        properties: {
          cluster: {
            type: 'object',
            description: trans.__("A cluster profile, in place of the panel's.")
          },
          request: {
            type: 'object',
            description: trans.__("A sizing request, in place of the panel's.")
          }
        }
      }
    },
    execute: async args => (await sidebar.workbench()).insertAndNotify(args)
  });

  for (const command of Object.values(CommandIDs)) {
    palette?.addItem({ command, category: trans.__('Spark Sizing') });
  }
}
