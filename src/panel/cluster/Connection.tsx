import * as React from 'react';
import { trans } from '../../core/words';
import { Action, Actions } from '../components/Action';
import { Notice } from '../components/Notice';
import { useTask } from '../components/useTask';
import { usePanel } from '../context';

interface IFailureProps extends React.PropsWithChildren {
  text: string;
  level?: 'info' | 'error';
  onRetried?: () => void;
}

/** A call to the cluster that failed, and the way to make it again. */
export function Failure({
  text,
  level = 'error',
  onRetried,
  children
}: IFailureProps): React.ReactElement {
  const { cluster } = usePanel();
  const retrying = useTask();
  return (
    <Notice level={level} text={text}>
      {children}
      <Actions>
        <Action
          disabled={retrying.running}
          onClick={() => retrying.run(() => cluster.retry().then(onRetried))}
        >
          {trans.__('Try again')}
        </Action>
      </Actions>
    </Notice>
  );
}

/** Why YARN cannot be read, if it cannot. */
export function ConnectionFault(): React.ReactElement | null {
  const { error, snapshot } = usePanel().cluster;
  if (!error) {
    return null;
  }
  const isUnset = error.code === 'not-configured' || error.code === 'no-extension';
  return (
    <Failure level={isUnset ? 'info' : 'error'} text={error.message}>
      {error.code === 'not-configured' && (
        <p>
          {trans.__(
            "A Livy address that ends in /livy, in sparkmagic's config.json, is enough. For other layouts, set SparkSizing.yarn_urls."
          )}
        </p>
      )}
      {snapshot && (
        <p>{trans.__('The figures are stale, from %1.', snapshot.takenAt.toLocaleTimeString())}</p>
      )}
    </Failure>
  );
}
