import * as React from 'react';
import { trans } from '../../core/words';
import type { LiveCluster } from '../../model/liveCluster';
import { Action, Actions } from '../components/Action';
import { Hint, Notice } from '../components/Notice';
import { useTask } from '../components/useTask';

interface IFailureProps extends React.PropsWithChildren {
  text: string;
  level?: 'info' | 'error';
  cluster: LiveCluster;
  retry: () => Promise<unknown>;
}

/** A call to the cluster that failed, and the way to make it again. */
export function Failure({
  text,
  level = 'error',
  cluster,
  retry,
  children
}: IFailureProps): React.ReactElement {
  const retrying = useTask();
  const isSetUp = cluster.error?.code !== 'not-configured';
  return (
    <Notice level={level} text={text}>
      {children}
      <Hint>
        {isSetUp
          ? trans.__('If this goes on, run this in a terminal:')
          : trans.__('To connect to a cluster, run this in a terminal:')}
      </Hint>
      <code>{`jupyter spark-sizing ${isSetUp ? 'doctor' : 'connect CLUSTER'}`}</code>
      <Actions>
        <Action disabled={retrying.running} onClick={() => retrying.run(retry)}>
          {trans.__('Try again')}
        </Action>
      </Actions>
    </Notice>
  );
}

/** Why YARN cannot be read, if it cannot. */
export function ConnectionFault({ cluster }: { cluster: LiveCluster }): React.ReactElement | null {
  const { error, snapshot } = cluster;
  if (!error) {
    return null;
  }
  return (
    <Failure
      cluster={cluster}
      level={cluster.isAbsent ? 'info' : 'error'}
      text={error.message}
      retry={() => cluster.retry()}
    >
      {snapshot && (
        <p>{trans.__('The figures are stale, from %1.', snapshot.takenAt.toLocaleTimeString())}</p>
      )}
    </Failure>
  );
}
