import type { JupyterFrontEnd } from '@jupyterlab/application';
import { createContext, useContext } from 'react';
import type { Cluster } from '../core/cluster/schema';
import type { IYarn } from '../core/cluster/yarn';
import type { SizingError } from '../core/errors';
import type { ICellFinding } from '../core/settings/checkCells';
import type { SizingRequest } from '../core/sizing/request';
import type { IInsertResult } from '../notebook/insert';
import type { NotebookModel } from '../notebook/model';
import type { IProposal } from '../notebook/proposal';
import type { ClusterWatcher } from '../services/clusterWatcher';
import type { Operation } from './cluster/operation';
import type { Preferences } from './preferences';
import type { FormModel } from './size/formModel';
import type { ImportModel } from './size/importModel';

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

/** What every tab can see. The workbench renders again whenever any of it changes. */
export interface IPanelContext {
  app: JupyterFrontEnd;
  visible: boolean;
  form: FormModel;
  preferences: Preferences;
  notebook?: NotebookModel;
  importer: ImportModel;
  cluster: ClusterWatcher;
  operation: Operation;
  /** See `useKept`. */
  kept: Map<string, unknown>;
  profile?: IProfile;
  answer: IAnswer | SizingError;
  checkCells: () => ICellFinding[];
  insert: () => Promise<IInsertResult>;
  showTab: (tab: string) => void;
}

export const PanelContext = createContext<IPanelContext | undefined>(undefined);

export function usePanel(): IPanelContext {
  const context = useContext(PanelContext);
  if (!context) {
    throw new Error('A tab was rendered outside the workbench.');
  }
  return context;
}
