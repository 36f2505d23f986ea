import type { JupyterFrontEnd } from '@jupyterlab/application';
import { createContext, useContext } from 'react';
import type { SizingError } from '../core/errors';
import type { ICellFinding } from '../core/settings/checkCells';
import type { NotebookModel } from '../notebook/model';
import type { ClusterWatcher } from '../services/clusterWatcher';
import type { Operation } from './cluster/operation';
import type { IAnswer, IProfile, Planner } from './planner';
import type { Preferences } from './preferences';
import type { FormModel } from './size/formModel';
import type { ImportModel } from './size/importModel';

/** These live as long as the panel. */
export interface IPanelModels {
  app: JupyterFrontEnd;
  form: FormModel;
  preferences: Preferences;
  importer: ImportModel;
  cluster: ClusterWatcher;
  operation: Operation;
  planner: Planner;
  /** See `useKept`. */
  kept: Map<string, unknown>;
}

/** What every tab can see. The workbench renders again whenever any of it changes. */
export interface IPanelContext extends IPanelModels {
  visible: boolean;
  notebook?: NotebookModel;
  profile?: IProfile;
  answer: IAnswer | SizingError;
  cellFindings: ICellFinding[];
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
