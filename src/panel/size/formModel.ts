import { Signal, type ISignal } from '@lumino/signaling';
import * as z from 'zod/mini';
import { hdinsightCluster, VM_SIZES } from '../../core/cluster/hdinsight';
import type { Cluster, PartialCluster } from '../../core/cluster/schema';
import { attempt, SizingError } from '../../core/errors';
import type { SizingRequest } from '../../core/sizing/request';
import type { Preferences } from '../preferences';
import { clusterValues, partialValues, readClusterForm } from './clusterForm';
import { rowsOf, type FormValues } from './formValues';
import { withoutSecrets } from './propertyFields';
import { BLANK_REQUEST, readRequestForm } from './requestForm';

/** The worker size that Azure's portal suggests. */
const FIRST_CLUSTER = hdinsightCluster(VM_SIZES.filter(size => size.name === 'E8 v3')[0], 4);

const snapshotSchema = z.object({
  version: z.literal(1),
  profile: z.optional(z.string()),
  edited: z.boolean(),
  values: z.record(z.string(), z.string())
});

/** The Size tab's form: text as typed, so that bad input in one field loses nothing. */
export class FormModel {
  constructor(
    private readonly _preferences: Preferences,
    stored?: unknown
  ) {
    const snapshot = snapshotSchema.safeParse(stored).data;
    if (snapshot && rowsOf(snapshot.values, 'workers').length > 0) {
      this.values = { ...BLANK_REQUEST, ...clusterValues({ workers: [] }), ...snapshot.values };
      this.profile = snapshot.profile;
      this._edited = snapshot.edited;
    } else {
      this.profile = [..._preferences.profiles].find(
        ([, cluster]) => !(cluster instanceof SizingError)
      )?.[0];
    }
    _preferences.changed.connect(this._followProfile, this);
    this._followProfile();
  }

  values: FormValues = { ...BLANK_REQUEST, ...clusterValues(FIRST_CLUSTER) };
  /** The saved profile that the form was filled from. */
  profile?: string;

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  /** Whether the form's cluster differs from its saved profile. */
  get edited(): boolean {
    return this._edited;
  }

  get fitsWhatIsFree(): boolean {
    return this.values.freeNow === 'true';
  }

  get cluster(): Cluster | SizingError {
    return attempt(() => readClusterForm(this.values));
  }

  get request(): SizingRequest | SizingError {
    return attempt(() => readRequestForm(this.values));
  }

  get snapshot(): z.infer<typeof snapshotSchema> {
    return snapshotSchema.parse({
      version: 1,
      profile: this.profile,
      edited: this._edited,
      values: withoutSecrets(this.values)
    });
  }

  set(changes: FormValues): void {
    this.replace({ ...this.values, ...changes });
  }

  replace(values: FormValues): void {
    this.values = values;
    const saved = this._saved;
    this._edited =
      !saved ||
      Object.entries(this._withCluster(saved)).sort().join() !==
        Object.entries(values).sort().join();
    this._changed.emit();
  }

  /** A whole profile takes the place of the form's; a part is laid over it. */
  setCluster(cluster: PartialCluster): void {
    const isWhole = cluster.workers?.at(0)?.count !== undefined;
    this.replace(
      isWhole
        ? this._withCluster(cluster)
        : { ...this.values, ...partialValues(this.values, cluster) }
    );
  }

  /** With no name, the figures stay as a starting point for a new profile. */
  select(name: string | undefined): void {
    this.profile = name;
    this._edited = false;
    this._followProfile();
  }

  private get _saved(): Cluster | undefined {
    const saved =
      this.profile === undefined ? undefined : this._preferences.profiles.get(this.profile);
    return saved instanceof SizingError ? undefined : saved;
  }

  private _withCluster(cluster: PartialCluster): FormValues {
    return {
      ...Object.fromEntries(Object.keys(BLANK_REQUEST).map(key => [key, this.values[key]])),
      ...clusterValues(cluster)
    };
  }

  private _followProfile(): void {
    const saved = this._saved;
    if (!saved) {
      this.profile = undefined;
    }
    this.replace(saved && !this._edited ? this._withCluster(saved) : this.values);
  }

  private _edited = false;
  private readonly _changed = new Signal<this, void>(this);
}
