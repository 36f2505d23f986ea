import type { IDisposable } from '@lumino/disposable';
import { Poll } from '@lumino/polling';
import { Signal, type ISignal } from '@lumino/signaling';
import * as z from 'zod/mini';
import { messageOf } from '../core/errors';
import type { ISnapshot } from '../core/live/snapshot';
import { ServerError, type Server, type Status } from './server';
import { readSnapshot } from './yarn';

const INTERVAL_MS = 5000;
const LONGEST_WAIT_MS = 120_000;

/** The live cluster. It is polled only while some view is watching, and less often while it fails. */
export class ClusterWatcher implements IDisposable {
  constructor(
    readonly server: Server,
    private readonly _ownSession: () => Parameters<typeof readSnapshot>[2]
  ) {}

  status?: Status;
  /** The last that was read. It is stale while there is an error. */
  snapshot?: ISnapshot;
  error?: { code: string; message: string };

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  get isDisposed(): boolean {
    return this._poll.isDisposed;
  }

  /** Polls until the function that it returns is called. */
  watch(): () => void {
    if (this._watchers++ === 0) {
      void this._poll.start();
    }
    return () => {
      if (--this._watchers === 0) {
        void this._poll.stop();
      }
    };
  }

  /** Reads now, after any read that is under way, which may have missed a change. A failure is left in `error`. */
  async refresh(): Promise<void> {
    await this._reading?.catch(() => undefined);
    await this._readOnce().catch(() => undefined);
  }

  /** As `refresh`, and looks again for any service that was down. */
  async reconnect(): Promise<void> {
    if (
      Object.values(this.status?.services ?? {}).some(each => each.configured && !each.reachable)
    ) {
      this.status = await this.server.status().catch(() => this.status);
    }
    await this.refresh();
  }

  /** Also lets the server try a refused login once more. */
  async retry(): Promise<void> {
    await this.server.post('login/retry', z.unknown()).catch(() => undefined);
    await this.reconnect();
  }

  dispose(): void {
    this._poll.dispose();
    Signal.clearData(this);
  }

  private _readOnce(): Promise<void> {
    return (this._reading ??= this._read().finally(() => {
      this._reading = undefined;
      this._changed.emit();
    }));
  }

  private async _read(): Promise<void> {
    try {
      if (!this.status?.services.yarn.reachable) {
        this.status = await this.server.status();
      }
      const { yarn, livy } = this.status.services;
      if (!yarn.reachable) {
        throw new ServerError(yarn.code ?? '', yarn.message ?? '');
      }
      this.snapshot = await readSnapshot(this.server, livy.configured, this._ownSession());
      this.error = undefined;
    } catch (error) {
      this.error = {
        code: error instanceof ServerError ? error.code : '',
        message: messageOf(error)
      };
      throw error;
    }
  }

  private _watchers = 0;
  private _reading?: Promise<void>;
  private readonly _changed = new Signal<this, void>(this);
  private readonly _poll = new Poll({
    auto: false,
    name: 'spark-sizing:cluster',
    factory: () => this._readOnce(),
    frequency: { interval: INTERVAL_MS, backoff: true, max: LONGEST_WAIT_MS },
    standby: () => this._watchers === 0 || document.hidden
  });
}
