import { parseCluster, type Cluster } from '../core/cluster/schema';
import { resolveCluster, type IYarn } from '../core/cluster/yarn';
import { attempt, invalid, messageWithField, SizingError } from '../core/errors';
import { freeNow } from '../core/live/freeNow';
import { checkCells, type ICellFinding } from '../core/settings/checkCells';
import { parseRequest, type SizingRequest } from '../core/sizing/request';
import { trans } from '../core/words';
import type { ActiveNotebook } from '../notebook/activeNotebook';
import { insertConfigure, proposeFor, refused, type IInsertResult } from '../notebook/insert';
import type { IProposal, ISizingInput } from '../notebook/proposal';
import type { ClusterWatcher } from '../services/clusterWatcher';
import type { Preferences } from './preferences';
import { readClusterForm } from './size/clusterForm';
import type { FormModel } from './size/formModel';
import { readRequestForm } from './size/requestForm';

/** The cluster on the form, which is known even where the request has no plan. */
export interface IProfile {
  yarn: IYarn;
  apps: number;
}

/** The form, worked out for the active notebook. */
export interface IAnswer extends IProposal, IProfile {
  cluster: Cluster;
  request: SizingRequest;
}

/** A command's arguments, in place of the form's values. */
export interface IOverrides {
  cluster?: unknown;
  request?: unknown;
}

/** Joins the form, the live cluster and the active notebook. It keeps no state of its own. */
export class Planner {
  constructor(
    private readonly _form: FormModel,
    private readonly _preferences: Preferences,
    private readonly _cluster: ClusterWatcher,
    private readonly _notebook: ActiveNotebook
  ) {}

  profile(): IProfile | undefined {
    const { cluster, request } = this._form;
    const apps = request instanceof SizingError ? 1 : (request.apps ?? 1);
    return cluster instanceof SizingError ? undefined : { yarn: resolveCluster(cluster), apps };
  }

  answer(): IAnswer | SizingError {
    return attempt(() => {
      const input = this._input({});
      return {
        ...input,
        ...proposeFor(this._notebook.model, input),
        yarn: resolveCluster(input.cluster),
        apps: input.request.apps ?? 1
      };
    });
  }

  checkCells(): ICellFinding[] {
    const { model } = this._notebook;
    const kernel = model?.watcher.sparkmagic;
    return checkCells(model?.cells ?? [], {
      profile: this.profile(),
      hasSession: kernel?.started ?? false,
      kernelDefaults: kernel?.defaults ?? {}
    });
  }

  async insert(overrides: IOverrides = {}): Promise<IInsertResult> {
    const { model } = this._notebook;
    try {
      if (overrides.cluster === undefined && this._form.fitsWhatIsFree) {
        await this._cluster.refresh();
      }
      return await insertConfigure(model, this._input(overrides));
    } catch (error) {
      if (error instanceof SizingError) {
        return refused(messageWithField(error));
      }
      throw error;
    }
  }

  private _input({ cluster, request }: IOverrides): ISizingInput {
    // A caller's cluster comes with the default request, so that its result does not hang on the form.
    const formRequest = (): unknown =>
      cluster === undefined ? readRequestForm(this._form.values) : {};
    return {
      cluster: cluster === undefined ? this._formCluster() : parseCluster(cluster),
      request: parseRequest(request === undefined ? formRequest() : request),
      alwaysForce: this._preferences.alwaysForce
    };
  }

  private _formCluster(): Cluster {
    const cluster = readClusterForm(this._form.values);
    if (!this._form.fitsWhatIsFree) {
      return cluster;
    }
    const { snapshot, error } = this._cluster;
    if (error || !snapshot) {
      const wayOut = trans.__('Untick "Fit what is free now" to plan for the whole cluster.');
      throw invalid(
        'freeNow',
        error ? `${error.message} ${wayOut}` : trans.__('Asking YARN what is free…')
      );
    }
    // The snapshot may date from before the user went to another notebook.
    const session = this._notebook.model?.watcher.session;
    const isOwn =
      session !== undefined && (session.appId ?? snapshot.own?.appId) === snapshot.own?.appId;
    return freeNow(cluster, isOwn ? snapshot : { ...snapshot, own: undefined });
  }
}
