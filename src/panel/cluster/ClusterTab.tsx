import * as React from 'react';
import { trans } from '../../core/words';
import { readOverview, type Overview } from '../../services/ambari';
import { clusterLinks } from '../../services/links';
import { Fold } from '../components/Fold';
import { Links } from '../components/Links';
import { Hint, Notice, Progress } from '../components/Notice';
import { useTask } from '../components/useTask';
import { usePanel } from '../context';
import { AdminActions } from './AdminActions';
import { Apps } from './Apps';
import { Configuration } from './Configuration';
import { ConnectionFault, Failure } from './Connection';
import { Mismatch } from './Mismatch';
import { Usage } from './Usage';
import { useWatch } from './useWatch';

function Ambari(): React.ReactElement {
  const { cluster, operation } = usePanel();
  const { run, result, error } = useTask<Overview>();
  const load = (): void => void run(signal => readOverview(cluster.server.until(signal)));
  React.useEffect(load, [cluster]);
  return (
    <>
      {error !== undefined && <Failure text={error} onRetried={load} />}
      {!result && error === undefined && <Progress text={trans.__('Asking Ambari…')} />}
      {result && <Configuration overview={result} />}
      {result && cluster.status?.adminActions && <AdminActions overview={result} onDone={load} />}
      {cluster.status?.adminActions === false && (
        <Hint>
          {trans.__(
            'Cluster-wide actions are off. An operator can set SparkSizing.allow_admin_actions.'
          )}
        </Hint>
      )}
      {operation.progress && <Progress {...operation.progress} />}
      {operation.outcome && <Notice {...operation.outcome} />}
    </>
  );
}

export function ClusterTab(): React.ReactElement {
  const { cluster, operation } = usePanel();
  const { status, snapshot, error } = cluster;
  useWatch();
  return (
    <>
      <ConnectionFault />
      {!snapshot && !error && <Progress text={trans.__('Asking YARN…')} />}
      {snapshot && <Usage snapshot={snapshot} />}
      <Mismatch />
      {status?.services.ambari.configured && (
        <Fold title={trans.__('Ambari')} attention={operation.progress !== undefined}>
          <Ambari />
        </Fold>
      )}
      {status && <Links links={clusterLinks(status)} />}
      {snapshot && <Apps snapshot={snapshot} />}
      {snapshot && !error && (
        <Hint>{trans.__('Read at %1.', snapshot.takenAt.toLocaleTimeString())}</Hint>
      )}
    </>
  );
}
