import * as React from 'react';
import { estimateYarnShare } from '../../core/cluster/hdinsight';
import type { Worker } from '../../core/cluster/schema';
import { SizingError } from '../../core/errors';
import { GB, roughSize } from '../../core/sizes';
import { trans } from '../../core/words';
import { Action } from '../components/Action';
import { Fold } from '../components/Fold';
import { Select } from '../components/inputs';
import { Hint, Notice } from '../components/Notice';
import { usePanel } from '../context';
import { ClusterDetails } from './ClusterDetails';
import { workerValues } from './clusterForm';
import { useFaultyField } from './fields';
import { rowsOf, withoutRow } from './formValues';
import { ReadFromCluster } from './FromCluster';
import { BLANK_REQUEST } from './requestForm';
import { SaveProfile } from './SaveProfile';
import { WorkerFields } from './WorkerFields';

const SIZES_SUMMARISED = 4;
/** A profile with a size for every node is edited as a file. */
const SIZES_EDITED = 24;

function summaryOf(worker: Worker): string {
  const size = worker.vmSize ?? trans._n('%1 core', '%1 cores', worker.cores);
  return worker.yarnMemoryMb === undefined
    ? trans.__(
        '%1 × %2, an estimated %3 for YARN a node',
        worker.count,
        size,
        roughSize(estimateYarnShare(worker).memoryMb)
      )
    : trans.__('%1 × %2, %3 for YARN a node', worker.count, size, roughSize(worker.yarnMemoryMb));
}

function Summary(): React.ReactElement {
  const { cluster } = usePanel().form;
  const workers = cluster instanceof SizingError ? [] : cluster.workers;
  return (
    <Hint>
      {workers.slice(0, SIZES_SUMMARISED).map(summaryOf).join('; ')}
      {workers.length > SIZES_SUMMARISED && '; …'}
    </Hint>
  );
}

function Workers(): React.ReactElement {
  const { form } = usePanel();
  const rows = rowsOf(form.values, 'workers');
  if (rows.length === 1) {
    return <WorkerFields row={rows[0]} />;
  }
  return (
    <>
      {rows.slice(0, SIZES_EDITED).map((row, index) => (
        <fieldset key={row} aria-label={trans.__('Node size %1', index + 1)}>
          <WorkerFields row={row} />
          <Action
            kind="link"
            onClick={() => form.replace(withoutRow(form.values, 'workers', index))}
          >
            {trans.__('Remove this size')}
          </Action>
        </fieldset>
      ))}
      {rows.length > SIZES_EDITED && (
        <Hint>
          {trans.__(
            '%1 more sizes are counted, and can be edited in the Settings Editor.',
            rows.length - SIZES_EDITED
          )}
        </Hint>
      )}
    </>
  );
}

export function ClusterSection(): React.ReactElement {
  const { form, preferences } = usePanel();
  const [editing, setEditing] = React.useState(false);
  const faulty = useFaultyField();
  const clusterAtFault = faulty !== undefined && !(faulty in BLANK_REQUEST);
  const unsaved = form.profile === undefined;
  const open = editing || unsaved || clusterAtFault;
  const profiles = [...preferences.profiles];
  const addSize = (): void =>
    form.set(
      workerValues(`workers.${rowsOf(form.values, 'workers').length}`, {
        count: 1,
        cores: 8,
        memoryMb: 32 * GB
      })
    );

  return (
    <section className="jp-SparkSizing-stack" aria-label={trans.__('Cluster profile')}>
      {!preferences.available && (
        <Notice
          level="warning"
          text={trans.__(
            'Saved profiles could not be loaded. Mend Spark Sizing in the Settings Editor, then reload.'
          )}
        />
      )}
      {profiles.length > 0 && (
        <Select
          label={trans.__('Cluster')}
          value={form.profile ?? ''}
          onChange={name => form.select(name || undefined)}
        >
          {profiles.map(([name, cluster]) => (
            <option key={name} value={name} disabled={cluster instanceof SizingError}>
              {name === form.profile && form.edited ? trans.__('%1 (edited)', name) : name}
            </option>
          ))}
          <option value="">{trans.__('New profile…')}</option>
        </Select>
      )}
      {profiles.map(
        ([name, cluster]) =>
          cluster instanceof SizingError && (
            <Notice
              key={name}
              level="warning"
              text={trans.__(
                'The profile "%1" cannot be read. %2: %3 Mend it in the Settings Editor.',
                name,
                cluster.field ?? '',
                cluster.message
              )}
            />
          )
      )}
      {!unsaved && (
        <div className="jp-SparkSizing-line">
          <Summary />
          <Action kind="link" aria-expanded={open} onClick={() => setEditing(!open)}>
            {open ? trans.__('Close') : trans.__('Edit')}
          </Action>
        </div>
      )}
      {open && (
        <div className="jp-SparkSizing-stack" onFocus={() => setEditing(true)}>
          <Workers />
          <Fold
            title={trans.__('More about the cluster')}
            attention={clusterAtFault && /^(?!workers)|yarnVcores/.test(faulty)}
          >
            <ClusterDetails />
            <Action kind="link" onClick={addSize}>
              {trans.__('Add a node size')}
            </Action>
          </Fold>
          <Fold title={trans.__('Save as a profile')} attention={!unsaved}>
            <SaveProfile key={form.profile} />
          </Fold>
        </div>
      )}
      <ReadFromCluster />
    </section>
  );
}
