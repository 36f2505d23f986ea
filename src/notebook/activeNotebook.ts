import type { INotebookTracker } from '@jupyterlab/notebook';
import { Signal, type ISignal } from '@lumino/signaling';
import { NotebookModel } from './model';

/** Follows the user from notebook to notebook. It lives as long as the page. */
export class ActiveNotebook {
  constructor(private readonly _tracker: INotebookTracker) {
    _tracker.currentChanged.connect(this._follow, this);
    this._follow();
  }

  model?: NotebookModel;

  /** Another notebook is active, or the active one has changed. */
  get changed(): ISignal<this, void> {
    return this._changed;
  }

  private _follow(): void {
    const panel = this._tracker.currentWidget;
    this.model?.changed.disconnect(this._announce, this);
    this.model = panel && !panel.isDisposed ? NotebookModel.of(panel) : undefined;
    this.model?.changed.connect(this._announce, this);
    this._announce();
  }

  private _announce(): void {
    this._changed.emit();
  }

  private readonly _changed = new Signal<this, void>(this);
}
