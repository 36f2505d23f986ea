import * as React from 'react';
import { usePanel } from '../context';

/** Keeps the cluster's figures fresh while the caller is on screen and `wanted`. */
export function useWatch(wanted = true): void {
  const { cluster, visible } = usePanel();
  React.useEffect(
    () => (wanted && visible ? cluster.watch() : undefined),
    [cluster, wanted, visible]
  );
}
