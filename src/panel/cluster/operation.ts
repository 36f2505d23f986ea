import { Signal, type ISignal } from '@lumino/signaling';
import { messageOf } from '../../core/errors';
import { trans } from '../../core/words';

/** The cluster-wide action under way. It outlives its view, so that it is followed to its end. */
export class Operation {
  progress?: { text: string; done?: number };
  outcome?: { level: 'success' | 'error'; text: string };

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  /** Undefined if it failed. */
  async run<T>(
    text: string,
    work: (onProgress: (done: number) => void) => Promise<T>
  ): Promise<T | undefined> {
    const show = (progress: Operation['progress']): void => {
      this.progress = progress;
      this._changed.emit();
    };
    this.outcome = undefined;
    show({ text });
    try {
      const result = await work(done => show({ text, done }));
      this.outcome = { level: 'success', text: trans.__('%1: done.', text) };
      return result;
    } catch (error) {
      this.outcome = { level: 'error', text: `${text}: ${messageOf(error)}` };
      return undefined;
    } finally {
      show(undefined);
    }
  }

  private readonly _changed = new Signal<this, void>(this);
}
