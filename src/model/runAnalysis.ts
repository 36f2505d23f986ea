import type { Remedy } from '../core/advice/finding';
import { adviseRun, sizeFromRun, type IRunFinding } from '../core/advice/runRules';
import { worthOf, type IExecutorChoice, type IWorth } from '../core/runtime/worth';
import type { ILoadedRun } from '../services/spark';

export { loadRun } from '../services/spark';

/** What one reading of a run shows, each part worked out when it is first asked for. Its code loads with the first run. */
export class RunAnalysis {
  constructor(readonly run: ILoadedRun) {}

  get findings(): IRunFinding[] {
    return (this._findings ??= adviseRun(this.run));
  }

  get sizes(): Remedy[] {
    return (this._sizes ??= sizeFromRun(this.run));
  }

  /** The count changes with each step of the slider, and the curve does not. */
  worthWith(choice: IExecutorChoice): IWorth | string {
    const key = JSON.stringify(choice);
    if (this._worth?.key !== key) {
      this._worth = { key, value: worthOf(this.run, choice) };
    }
    return this._worth.value;
  }

  private _findings?: IRunFinding[];
  private _sizes?: Remedy[];
  private _worth?: { key: string; value: IWorth | string };
}
