import type { ISessionContext } from '@jupyterlab/apputils';
import type { Kernel, KernelMessage } from '@jupyterlab/services';
import type { IDisposable } from '@lumino/disposable';
import { Signal, type ISignal } from '@lumino/signaling';
import { probe, type Sparkmagic } from './probe';

/** How long a click waits for a kernel that is starting, or idle but slow. */
const PATIENCE_MS = 2500;

export type KernelState =
  | { kind: 'none' }
  | { kind: 'unknown' }
  | { kind: 'other' }
  /** Not `current` while code has run, or may have, since the kernel last answered. */
  | ({ kind: 'sparkmagic'; current: boolean } & Sparkmagic);

/**
 * Knows whether a notebook's kernel has a Livy session. It asks after an
 * execution or a restart and never on a timer, which would keep an idle kernel
 * from being culled.
 */
export class KernelWatcher implements IDisposable {
  constructor(private readonly _context: ISessionContext) {
    _context.kernelChanged.connect(this._forget, this);
    _context.statusChanged.connect(this._onStatus, this);
    _context.connectionStatusChanged.connect(this._onConnection, this);
    _context.iopubMessage.connect(this._onMessage, this);
    void this._ask();
  }

  isDisposed = false;

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  get kernel(): Kernel.IKernelConnection | undefined {
    const kernel = this._context.session?.kernel;
    return kernel && kernel.status !== 'dead' ? kernel : undefined;
  }

  get state(): KernelState {
    if (!this.kernel) {
      return { kind: 'none' };
    }
    if (this._answer === undefined) {
      return { kind: 'unknown' };
    }
    return this._answer === null
      ? { kind: 'other' }
      : { kind: 'sparkmagic', current: !this._stale, ...this._answer };
  }

  /** Undefined unless the kernel is known to be sparkmagic's. */
  get sparkmagic(): Sparkmagic | undefined {
    return this.kernel && (this._answer ?? undefined);
  }

  /** As `sparkmagic`, but only while it has a Livy session. */
  get session(): Sparkmagic | undefined {
    return this.sparkmagic?.started ? this.sparkmagic : undefined;
  }

  /** Asks again, since silent code can start a session unseen. Never waits behind a running cell. */
  async refresh(): Promise<void> {
    this._stale = true;
    if (this._answer === null || (this.kernel?.status === 'busy' && !this._probeIsRunning)) {
      return;
    }
    let timer: number | undefined;
    await Promise.race([
      this._ask(),
      new Promise(resolve => (timer = window.setTimeout(resolve, PATIENCE_MS)))
    ]);
    window.clearTimeout(timer);
  }

  dispose(): void {
    this.isDisposed = true;
    this._asking = undefined;
    Signal.clearData(this);
  }

  /** Our own probe makes the kernel busy too, for a few milliseconds. */
  private get _probeIsRunning(): boolean {
    return this._asking !== undefined && this._seenByProbe === this._executions;
  }

  private _ask(): Promise<void> {
    const { kernel } = this;
    if (this._asking || !kernel) {
      return this._asking ?? Promise.resolve();
    }
    this._seenByProbe = undefined;
    const settle = (answer?: Sparkmagic | null): void => {
      if (this._asking !== asking) {
        return;
      }
      this._asking = undefined;
      if (answer !== undefined) {
        this._answer = answer;
        this._stale = this._seenByProbe !== this._executions;
      }
      this._changed.emit();
      if (answer && this._stale) {
        void this._ask();
      }
    };
    // A probe fails when a restart cancels it or a failed cell aborts it; the next idle asks again.
    const asking: Promise<void> = probe(kernel, () => (this._seenByProbe = this._executions)).then(
      settle,
      () => settle()
    );
    return (this._asking = asking);
  }

  private _forget(): void {
    this._answer = undefined;
    this._asking = undefined;
    this._stale = true;
    this._changed.emit();
    if (this.kernel?.status !== 'restarting' && this.kernel?.status !== 'autorestarting') {
      void this._ask();
    }
  }

  private _onStatus(_: unknown, status: Kernel.Status): void {
    if (status === 'restarting' || status === 'autorestarting' || status === 'dead') {
      this._forget();
    } else if (status === 'idle' && this._stale && this._answer !== null) {
      void this._ask();
    }
  }

  private _onConnection(_: unknown, status: Kernel.ConnectionStatus): void {
    if (status !== 'connected') {
      // A reply may be lost with the socket, and others may run code meanwhile.
      this._asking = undefined;
      this._stale = true;
      this._changed.emit();
    }
  }

  private _onMessage(_: unknown, message: KernelMessage.IMessage): void {
    // Silent requests send no input, so two windows do not answer each other's probes for ever.
    if (message.header.msg_type === 'execute_input') {
      this._executions++;
      if (!this._stale) {
        this._stale = true;
        this._changed.emit();
      }
    }
  }

  private _answer?: Sparkmagic | null;
  private _asking?: Promise<void>;
  private _stale = true;
  private _executions = 0;
  private _seenByProbe?: number;
  private readonly _changed = new Signal<this, void>(this);
}
