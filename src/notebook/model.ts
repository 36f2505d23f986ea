import { PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import type { IDisposable } from '@lumino/disposable';
import { Debouncer } from '@lumino/polling';
import { Signal, type ISignal } from '@lumino/signaling';
import type { ICellEdit, ICodeCell } from '../core/settings/cellEdit';
import { trans } from '../core/words';
import { applyEdit, codeCellsOf, isLocked } from './cells';
import { KernelWatcher } from './kernelWatcher';

const TYPING_PAUSE_MS = 200;

/** One notebook, as far as sizing goes: its code cells and its kernel. It ends with the notebook. */
export class NotebookModel implements IDisposable {
  static of(panel: NotebookPanel): NotebookModel {
    const model = NotebookModel._models.get(panel) ?? new NotebookModel(panel);
    NotebookModel._models.set(panel, model);
    return model;
  }

  private constructor(readonly panel: NotebookPanel) {
    this.watcher = new KernelWatcher(panel.sessionContext);
    this.watcher.changed.connect(this.announce, this);
    panel.context.model.contentChanged.connect(this._announceSoon, this);
    panel.context.pathChanged.connect(this.announce, this);
    panel.disposed.connect(this.dispose, this);
    void panel.context.ready.then(() => this.announce());
  }

  readonly watcher: KernelWatcher;

  get isDisposed(): boolean {
    return this.watcher.isDisposed;
  }

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  get name(): string {
    return PathExt.basename(this.panel.context.localPath);
  }

  get cells(): ICodeCell[] {
    return codeCellsOf(this.panel.context.model);
  }

  /** Why the edit may not be made. The shared model itself would allow it. */
  refusalOf(edit: ICellEdit): string | undefined {
    const { model, contentsModel } = this.panel.context;
    if (model.readOnly || contentsModel?.writable === false) {
      return trans.__('%1 is read-only. Save a copy of it, or copy the cell.', this.name);
    }
    return isLocked(model, edit)
      ? trans.__('Cell %1 is locked against editing. Unlock it, or copy the cell.', edit.index + 1)
      : undefined;
  }

  apply(edit: ICellEdit): void {
    const { content, context } = this.panel;
    const activeId = content.activeCell?.model.id;
    applyEdit(context.model, edit);
    if (edit.kind === 'replace') {
      content.activeCellIndex = content.widgets.findIndex(cell => cell.model.id === activeId);
    }
    this.announce();
  }

  /** Scrolls to a cell without moving the cursor. */
  reveal(index: number): void {
    // It rejects only when a later scroll takes over.
    this.panel.content.scrollToItem(index).catch(() => undefined);
  }

  announce(): void {
    this._changed.emit();
  }

  dispose(): void {
    NotebookModel._models.delete(this.panel);
    this.watcher.dispose();
    this._pause.dispose();
    Signal.clearData(this);
  }

  private _announceSoon(): void {
    void this._pause.invoke();
  }

  private readonly _changed = new Signal<this, void>(this);
  private readonly _pause = new Debouncer(() => this.announce(), TYPING_PAUSE_MS);
  private static readonly _models = new WeakMap<NotebookPanel, NotebookModel>();
}
