import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ICommandPalette } from '@jupyterlab/apputils';
import type { IFileBrowserFactory } from '@jupyterlab/filebrowser';
import { trans } from '../core/words';
import type { Sidebar } from './sidebar';

export const CommandIDs = {
  showPanel: 'spark-sizing:show-panel',
  insertConfigure: 'spark-sizing:insert-configure',
  importFile: 'spark-sizing:import-file'
} as const;

export function addCommands(
  app: JupyterFrontEnd,
  sidebar: Sidebar,
  palette: ICommandPalette | null,
  browsers: IFileBrowserFactory | null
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
      const workbench = await sidebar.workbench();
      workbench.showTab(tab);
      await workbench.focusTab();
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

  app.commands.addCommand(CommandIDs.importFile, {
    label: trans.__('Import into Spark Sizing'),
    describedBy: {
      args: {
        type: 'object',
        properties: {
          path: {
            type: 'string',
            description: trans.__('The file, in place of the one selected in the file browser.')
          }
        }
      }
    },
    execute: async ({ path }) => {
      const selected = [...(browsers?.tracker.currentWidget?.selectedItems() ?? [])].at(0);
      const file = typeof path === 'string' ? path : selected?.path;
      if (file !== undefined) {
        app.shell.activateById(sidebar.id);
        await (await sidebar.workbench()).importPath(file);
      }
    }
  });

  for (const command of [CommandIDs.showPanel, CommandIDs.insertConfigure]) {
    palette?.addItem({ command, category: trans.__('Spark Sizing') });
  }
}
