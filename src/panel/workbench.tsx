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
import { parseCluster, type Cluster } from '../core/cluster/schema';
import { resolveCluster } from '../core/cluster/yarn';
import { attempt, invalid, SizingError } from '../core/errors';
import { freeNow } from '../core/live/freeNow';
import { checkCells, type ICellFinding } from '../core/settings/checkCells';
import { parseRequest } from '../core/sizing/request';
import { trans } from '../core/words';
import type { ActiveNotebook } from '../notebook/activeNotebook';
import { insertConfigure, proposeFor, refused, type IInsertResult } from '../notebook/insert';
import type { Sparkmagic } from '../notebook/probe';
import type { ISizingInput } from '../notebook/proposal';
import { ClusterWatcher } from '../services/clusterWatcher';
import { Server } from '../services/server';
import { Operation } from './cluster/operation';
import { PanelContext, type IAnswer, type IProfile } from './context';
import { Preferences } from './preferences';
import { readClusterForm } from './size/clusterForm';
import { FormModel } from './size/formModel';
import { ImportModel } from './size/importModel';
import { readRequestForm } from './size/requestForm';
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

/** Joins the form to the active notebook, and shows the tabs. */
export class Workbench extends ReactWidget {
  constructor(
    private readonly _host: IHost,
    private readonly _preferences: Preferences,
    stored?: z.infer<typeof stateSchema>
  ) {
    super();
    this.addClass('jp-SparkSizing-workbench');
    this._form = new FormModel(_preferences, stored?.form);
    this._tab = isTab(stored?.tab) ? stored.tab : 'size';
    this._form.changed.connect(this._onEdited, this);
    this._cluster = new ClusterWatcher(new Server(_host.app.serviceManager.serverSettings), () =>
      this._kernel?.started ? this._kernel : undefined
    );
    this._cluster.changed.connect(this._redraw, this);
    this._operation.changed.connect(this._redraw, this);
    this._importer.changed.connect(this._redraw, this);
    _host.notebook.changed.connect(this._redraw, this);
  }

  showTab(tab: unknown): void {
    if (isTab(tab)) {
      this._tab = tab;
      this._onEdited();
    }
  }

  /** The command: the panel may be closed, so the outcome is shown as toasts. */
  async insertAndNotify(args: { cluster?: unknown; request?: unknown }): Promise<IInsertResult> {
    const result = await this._insert(args);
    Notification.emit(result.message, result.outcome === 'refused' ? 'error' : 'success', {
      autoClose: TOAST_MS
    });
    for (const { text, level } of result.notices) {
      Notification.emit(text, level, { autoClose: TOAST_MS });
    }
    return result;
  }

  async focusTab(): Promise<void> {
    MessageLoop.sendMessage(this, Widget.Msg.UpdateRequest);
    await this.renderPromise;
    this.node.querySelector<HTMLElement>(`#spark-sizing-tab-${this._tab}`)?.focus();
  }

  importPath(path: string): Promise<void> {
    this.showTab('size');
    return this._importer.openPath(this._host.app.serviceManager.contents, path);
  }

  override dispose(): void {
    this._saver.dispose();
    this._cluster.dispose();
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
    const profile = this._profile();
    const context = {
      app: this._host.app,
      visible: this.isVisible,
      form: this._form,
      preferences: this._preferences,
      notebook: this._host.notebook.model,
      importer: this._importer,
      cluster: this._cluster,
      operation: this._operation,
      kept: this._kept,
      profile,
      checkCells: () => this._checkCells(profile),
      answer: attempt(() => this._answer()),
      insert: () => this._insert({}),
      showTab: (tab: string) => this.showTab(tab)
    };
    return (
      <PanelContext.Provider value={context}>
        <Tabs current={this._tab} />
      </PanelContext.Provider>
    );
  }

  private _input({ cluster, request }: { cluster?: unknown; request?: unknown }): ISizingInput {
    const { values } = this._form;
    // A caller's cluster comes with the default request, so that its result does not hang on the form.
    const formRequest = (): unknown => (cluster === undefined ? readRequestForm(values) : {});
    return {
      cluster: cluster === undefined ? this._formCluster() : parseCluster(cluster),
      request: parseRequest(request === undefined ? formRequest() : request),
      alwaysForce: this._preferences.alwaysForce
    };
  }

  private get _kernel(): Sparkmagic | undefined {
    const state = this._host.notebook.model?.watcher.state;
    return state?.kind === 'sparkmagic' ? state : undefined;
  }

  private _formCluster(): Cluster {
    const cluster = readClusterForm(this._form.values);
    if (this._form.values.freeNow !== 'true') {
      return cluster;
    }
    const { snapshot, error } = this._cluster;
    if (error || !snapshot) {
      throw invalid('freeNow', error?.message ?? trans.__('Asking YARN what is free…'));
    }
    // The snapshot may date from before the user went to another notebook.
    const appId = this._kernel?.started ? (this._kernel.appId ?? snapshot.own?.appId) : undefined;
    return freeNow(
      cluster,
      snapshot.own?.appId === appId ? snapshot : { ...snapshot, own: undefined }
    );
  }

  private _profile(): IProfile | undefined {
    const { cluster, request } = this._form;
    return cluster instanceof SizingError
      ? undefined
      : {
          yarn: resolveCluster(cluster),
          apps: request instanceof SizingError ? 1 : (request.apps ?? 1)
        };
  }

  private _checkCells(profile: IProfile | undefined): ICellFinding[] {
    const notebook = this._host.notebook.model;
    const kernel = this._kernel;
    return checkCells(notebook?.cells ?? [], {
      profile,
      hasSession: kernel?.started ?? false,
      kernelDefaults: kernel?.defaults ?? {}
    });
  }

  private _answer(): IAnswer {
    const input = this._input({});
    return {
      ...input,
      ...proposeFor(this._host.notebook.model, input),
      yarn: resolveCluster(input.cluster),
      apps: input.request.apps ?? 1
    };
  }

  private async _insert(args: { cluster?: unknown; request?: unknown }): Promise<IInsertResult> {
    try {
      if (args.cluster === undefined && this._form.values.freeNow === 'true') {
        await this._cluster.refresh();
      }
      return await insertConfigure(this._host.notebook.model, this._input(args));
    } catch (error) {
      if (error instanceof SizingError) {
        return refused(
          error.field === undefined ? error.message : `${error.field}: ${error.message}`
        );
      }
      throw error;
    }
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
  private readonly _form: FormModel;
  private readonly _cluster: ClusterWatcher;
  private readonly _operation = new Operation();
  private readonly _kept = new Map<string, unknown>();
  private readonly _importer = new ImportModel();
  private readonly _saver = new Debouncer(
    () =>
      this._host.state?.save(STATE_KEY, { version: 1, tab: this._tab, form: this._form.snapshot }),
    250
  );
}
