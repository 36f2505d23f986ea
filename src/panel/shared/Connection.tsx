import * as React from 'react';
import { trans } from '../../core/words';
import type { LiveCluster } from '../../model/liveCluster';
import { Action, Actions } from '../components/Action';
import { Hint, Notice } from '../components/Notice';
import { useTask } from '../components/useTask';

interface IFailureProps extends React.PropsWithChildren {
  text: string;
  level?: 'info' | 'error';
  /** No cluster has been set up. */
  isAbsent?: boolean;
  retry: () => Promise<unknown>;
}

/** A call to the cluster that failed, and the way to make it again. */
export function Failure({
  text,
  level = 'error',
  isAbsent = false,
  retry,
  children
}: IFailureProps): React.ReactElement {
  const retrying = useTask();
  return (
    <Notice level={level} text={text}>
      {children}
      <Hint>
        {isAbsent
          ? trans.__('To connect to a cluster, run this in a terminal:')
          : trans.__('If this goes on, run this in a terminal:')}
      </Hint>
      <code>{`jupyter spark-sizing ${isAbsent ? 'connect CLUSTER' : 'doctor'}`}</code>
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
      isAbsent={error.code === 'not-configured'}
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
