import * as React from 'react';
import { SizingError } from '../../core/errors';
import { liveProfile, type ILiveProfile } from '../../core/live/liveProfile';
import { trans } from '../../core/words';
import { readFacts } from '../../services/facts';
import { ConnectionFault } from '../cluster/Connection';
import { Mismatch } from '../cluster/Mismatch';
import { useWatch } from '../cluster/useWatch';
import { Action } from '../components/Action';
import { Fold } from '../components/Fold';
import { Hint, Notice, Progress } from '../components/Notice';
import { useTask } from '../components/useTask';
import { usePanel } from '../context';
import { factsOf } from './clusterFacts';
import { CheckField } from './fields';
import type { FormValues } from './formValues';

interface IReading extends ILiveProfile {
  /** The form before, and after. */
  before: FormValues;
  after: FormValues;
  changed: string[];
}

function Sources({ reading }: { reading: IReading }): React.ReactElement {
  return (
    <dl className="jp-SparkSizing-properties">
      {factsOf(reading.cluster).map(({ field, label, text }) => (
        <div key={field}>
          <dt>{label}</dt>
          <dd>{text}</dd>
          <dd className="jp-SparkSizing-source">
            {reading.sources[field] ?? trans.__('Not read: left as it was')}
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function ReadFromCluster(): React.ReactElement {
  const { cluster, form } = usePanel();
  const { run, running, result, error } = useTask<IReading | undefined>();
  const [asked, setAsked] = React.useState(false);
  const read = async (signal: AbortSignal): Promise<IReading | undefined> => {
    setAsked(true);
    await cluster.reconnect();
    if (cluster.error || !cluster.status || !cluster.snapshot) {
      return undefined;
    }
    const facts = await readFacts(cluster.server.until(signal), cluster.status, cluster.snapshot);
    signal.throwIfAborted();
    const before = form.values;
    const previous = form.cluster instanceof SizingError ? undefined : form.cluster;
    const profile = liveProfile(facts, previous);
    const old = new Map(factsOf(previous ?? {}).map(fact => [fact.field, fact.text]));
    form.setCluster(profile.cluster);
    const changed = factsOf(profile.cluster)
      .filter(fact => old.get(fact.field) !== fact.text)
      .map(fact => fact.label);
    return { ...profile, before, after: form.values, changed };
  };
  const reading = result?.after === form.values ? result : undefined;
  return (
    <>
      <Action kind="link" disabled={running} onClick={() => run(read)}>
        {trans.__('Read from cluster')}
      </Action>
      {running && <Progress text={trans.__('Asking YARN…')} />}
      {asked && !running && <ConnectionFault />}
      {error !== undefined && <Notice level="error" text={error} />}
      {reading && (
        <Notice
          level="success"
          text={
            reading.changed.length > 0
              ? trans.__('Read. Changed: %1.', reading.changed.join(', '))
              : trans.__('Read. Nothing has changed.')
          }
        >
          {reading.sources.minAllocationMb === undefined && (
            <p>
              {trans.__(
                "YARN's configuration could not be read. Check the smallest container yourself."
              )}
            </p>
          )}
          <Fold title={trans.__('Where each value came from')}>
            <Sources reading={reading} />
          </Fold>
          <Action kind="link" onClick={() => form.replace(reading.before)}>
            {trans.__('Undo')}
          </Action>
        </Notice>
      )}
      {!reading && <Mismatch />}
    </>
  );
}

export function FreeNowField(): React.ReactElement {
  const { cluster, form } = usePanel();
  const isOn = form.fitsWhatIsFree;
  const snapshot = isOn && !cluster.error ? cluster.snapshot : undefined;
  useWatch(isOn);
  return (
    <>
      <CheckField name="freeNow" label={trans.__('Fit what is free now')} />
      {snapshot && (
        <Hint>
          {[
            trans.__('As of %1.', snapshot.takenAt.toLocaleTimeString()),
            snapshot.own && trans.__("This notebook's session counts as free."),
            snapshot.pendingContainers > 0 && trans.__('Waiting apps may take the room first.')
          ]
            .filter(Boolean)
            .join(' ')}
        </Hint>
      )}
    </>
  );
}
