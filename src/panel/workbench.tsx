import type { JupyterFrontEnd } from '@jupyterlab/application';
import { Notification } from '@jupyterlab/apputils';
import type { ISettingRegistry } from '@jupyterlab/settingregistry';
import type { IStateDB } from '@jupyterlab/statedb';
import { ReactWidget } from '@jupyterlab/ui-components';
import { MessageLoop, type Message } from '@lumino/messaging';
import { Debouncer } from '@lumino/polling';
import { Widget } from '@lumino/widgets';
import * as React from 'react';
import * as z from 'zod/mini';
import type { ActiveNotebook } from '../notebook/activeNotebook';
import type { IInsertResult } from '../notebook/insert';
import { ClusterWatcher } from '../services/clusterWatcher';
import { Server } from '../services/server';
import { Operation } from './cluster/operation';
import { PanelContext, type IPanelModels } from './context';
import { Planner, type IOverrides } from './planner';
import { Preferences } from './preferences';
import { FormModel } from './size/formModel';
import { ImportModel } from './size/importModel';
import { isTab, Tabs, type TabId } from './Tabs';

const STATE_KEY = 'spark-sizing:panel';
const TOAST_MS = 8000;
const stateSchema = z.object({ version: z.literal(1), tab: z.unknown(), form: z.unknown() });

interface IHost {
  app: JupyterFrontEnd;
  notebook: ActiveNotebook;
  state: IStateDB | null;
  loadSettings(): Promise<ISettingRegistry.ISettings>;
}

export async function openWorkbench(host: IHost): Promise<Workbench> {
  const [settings, stored] = await Promise.all([
    host.loadSettings().catch(() => undefined),
    host.state?.fetch(STATE_KEY).catch(() => undefined)
  ]);
  return new Workbench(host, new Preferences(settings), stateSchema.safeParse(stored).data);
}

/** Owns the panel's models, shows the tabs, and stores what must survive a reload. */
export class Workbench extends ReactWidget {
  constructor(
    private readonly _host: IHost,
    preferences: Preferences,
    stored?: z.infer<typeof stateSchema>
  ) {
    super();
    this.addClass('jp-SparkSizing-workbench');
    const { app, notebook } = _host;
    const form = new FormModel(preferences, stored?.form);
    const cluster = new ClusterWatcher(
      new Server(app.serviceManager.serverSettings),
      () => notebook.model?.watcher.session
    );
    const [importer, operation] = [new ImportModel(), new Operation()];
    const planner = new Planner(form, preferences, cluster, notebook);
    this._models = {
      app,
      form,
      preferences,
      cluster,
      importer,
      operation,
      planner,
      kept: new Map()
    };
    this._tab = isTab(stored?.tab) ? stored.tab : 'size';
    form.changed.connect(this._onEdited, this);
    for (const { changed } of [notebook, cluster, importer, operation]) {
      changed.connect(this._redraw, this);
    }
  }

  showTab(tab: unknown): void {
    if (isTab(tab)) {
      this._tab = tab;
      this._onEdited();
    }
  }

  async focusTab(): Promise<void> {
    MessageLoop.sendMessage(this, Widget.Msg.UpdateRequest);
    await this.renderPromise;
    this.node.querySelector<HTMLElement>(`#spark-sizing-tab-${this._tab}`)?.focus();
  }

  /** The command: the panel may be closed, so the outcome is shown as toasts. */
  async insertAndNotify(overrides: IOverrides): Promise<IInsertResult> {
    const result = await this._models.planner.insert(overrides);
    Notification.emit(result.message, result.outcome === 'refused' ? 'error' : 'success', {
      autoClose: TOAST_MS
    });
    for (const { text, level } of result.notices) {
      Notification.emit(text, level, { autoClose: TOAST_MS });
    }
    return result;
  }

  importPath(path: string): Promise<void> {
    this.showTab('size');
    return this._models.importer.openPath(this._host.app.serviceManager.contents, path);
  }

  override dispose(): void {
    this._saver.dispose();
    this._models.cluster.dispose();
    super.dispose();
  }

  protected override onAfterShow(message: Message): void {
    super.onAfterShow(message);
    this.update();
  }

  protected override onAfterHide(message: Message): void {
    super.onAfterHide(message);
    this.update();
  }

  protected render(): React.ReactElement {
    const { planner } = this._models;
    const context = {
      ...this._models,
      visible: this.isVisible,
      notebook: this._host.notebook.model,
      profile: planner.profile(),
      answer: planner.answer(),
      cellFindings: planner.checkCells(),
      showTab: (tab: string) => this.showTab(tab)
    };
    return (
      <PanelContext.Provider value={context}>
        <Tabs current={this._tab} />
      </PanelContext.Provider>
    );
  }

  private _redraw(): void {
    if (this.isVisible) {
      this.update();
    }
  }

  private _onEdited(): void {
    this._redraw();
    void this._saver.invoke();
  }

  private _tab: TabId;
  private readonly _models: IPanelModels;
  private readonly _saver = new Debouncer(
    () =>
      this._host.state?.save(STATE_KEY, {
        version: 1,
        tab: this._tab,
        form: this._models.form.snapshot
      }),
    250
  );
}
