import * as React from 'react';
import { trans } from '../../core/words';
import { Action, Actions } from '../components/Action';
import { Notice } from '../components/Notice';
import { useTask } from '../components/useTask';
import { usePanel } from '../context';

/** Why the cluster cannot be read, if it cannot, and what to do. */
export function ConnectionFault(): React.ReactElement | null {
  const { cluster } = usePanel();
  const retrying = useTask();
  const { error, snapshot } = cluster;
  if (!error) {
    return null;
  }
  const isUnset = error.code === 'not-configured' || error.code === 'no-extension';
  return (
    <Notice level={isUnset ? 'info' : 'error'} text={error.message}>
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
      <Actions>
        <Action disabled={retrying.running} onClick={() => retrying.run(() => cluster.retry())}>
          {trans.__('Try again')}
        </Action>
      </Actions>
    </Notice>
  );
}
