import type { JupyterFrontEnd } from '@jupyterlab/application';
import { createContext, useContext } from 'react';
import type { Cluster } from '../core/cluster/schema';
import type { IYarn } from '../core/cluster/yarn';
import type { SizingError } from '../core/errors';
import type { SizingRequest } from '../core/sizing/request';
import type { IInsertResult } from '../notebook/insert';
import type { NotebookModel } from '../notebook/model';
import type { IProposal } from '../notebook/proposal';
import type { Preferences } from './preferences';
import type { FormModel } from './size/formModel';

/** The form, worked out for the active notebook. */
export interface IAnswer extends IProposal {
  cluster: Cluster;
  yarn: IYarn;
  request: SizingRequest;
  apps: number;
}

/** What every tab can see. The workbench renders again whenever any of it changes. */
export interface IPanelContext {
  app: JupyterFrontEnd;
  visible: boolean;
  form: FormModel;
  preferences: Preferences;
  notebook?: NotebookModel;
  answer: IAnswer | SizingError;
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
