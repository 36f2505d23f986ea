import { NotebookActions } from '@jupyterlab/notebook';
import { messageOf } from '../core/errors';
import { trans } from '../core/words';
import { canReadEffective, pause, readEffective, type IEffective } from './effective';
import type { NotebookModel } from './model';

const EXECUTORS_POLL_MS = 2000;
/** Executors that have not come by then are waiting for room. */
const EXECUTORS_PATIENCE_MS = 90_000;

/** What the user has asked of one notebook's Spark session. It acts only when called. */
export class LiveSession {
  static of(notebook: NotebookModel): LiveSession {
    const session = LiveSession._sessions.get(notebook) ?? new LiveSession(notebook);
    LiveSession._sessions.set(notebook, session);
    return session;
  }

  private constructor(private readonly _notebook: NotebookModel) {}

  /** What is under way. */
  progress?: string;

  get effective(): IEffective | undefined {
    return this._about === this._identity ? this._effective : undefined;
  }

  get error(): string | undefined {
    return this._about === this._identity ? this._error : undefined;
  }

  read(): Promise<void> {
    return this._work(trans.__('Asking Spark…'), () => this._read());
  }

  /** Runs a `%%configure -f` cell, then follows the new session until it has `expected` executors. */
  restart(cellIndex: number, expected: number): Promise<void> {
    return this._work(trans.__('Starting the session…'), async () => {
      const { panel, watcher } = this._notebook;
      const before = this._identity;
      await NotebookActions.runCells(
        panel.content,
        [panel.content.widgets[cellIndex]],
        panel.sessionContext
      );
      await watcher.refresh();
      // The kernel answers only after any cells that were queued meanwhile.
      while (!watcher.isDisposed && watcher.state.kind === 'sparkmagic' && !watcher.state.current) {
        await pause(EXECUTORS_POLL_MS);
      }
      if (this._identity === before) {
        throw new Error(trans.__("The session was not restarted. See the cell's output."));
      }
      const deadline = Date.now() + EXECUTORS_PATIENCE_MS;
      let effective = await this._read();
      while (effective && effective.executors < expected && Date.now() < deadline) {
        this._show(trans.__('%1 of %2 executors are up…', effective.executors, expected));
        await pause(EXECUTORS_POLL_MS);
        effective = await this._read();
      }
    });
  }

  /** What was read holds for one session of one kernel. */
  private get _identity(): string {
    const { kernel, session } = this._notebook.watcher;
    return session ? [kernel?.id, session.sessionId, session.appId].join() : '';
  }

  private async _read(): Promise<IEffective | undefined> {
    const { kernel, session, isDisposed } = this._notebook.watcher;
    if (isDisposed || !kernel || !session || !canReadEffective(session.language)) {
      return undefined;
    }
    const about = this._identity;
    this._effective = await readEffective(kernel, session.language);
    this._about = about;
    return this._effective;
  }

  private async _work(progress: string, task: () => Promise<unknown>): Promise<void> {
    if (this.progress !== undefined) {
      return;
    }
    this._error = undefined;
    this._show(progress);
    try {
      await task();
    } catch (error) {
      this._effective = undefined;
      this._error = messageOf(error);
      this._about = this._identity;
    }
    this._show(undefined);
  }

  private _show(progress: string | undefined): void {
    this.progress = progress;
    this._notebook.announce();
  }

  private _about?: string;
  private _effective?: IEffective;
  private _error?: string;
  private static readonly _sessions = new WeakMap<NotebookModel, LiveSession>();
}
