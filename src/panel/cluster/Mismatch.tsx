import * as React from 'react';
import { attempt, SizingError } from '../../core/errors';
import { mismatchesWith } from '../../core/live/liveProfile';
import { trans } from '../../core/words';
import { Notice } from '../components/Notice';
import { usePanel } from '../context';

/** Shown where the saved profile in use is not the cluster as last read. */
export function Mismatch(): React.ReactElement | null {
  const {
    form,
    preferences,
    cluster: { snapshot }
  } = usePanel();
  const saved = form.profile === undefined ? undefined : preferences.profiles.get(form.profile);
  const parts = React.useMemo(
    () =>
      snapshot && saved && !(saved instanceof SizingError)
        ? attempt(() => mismatchesWith(saved, snapshot))
        : [],
    [saved, snapshot]
  );
  if (parts instanceof SizingError || parts.length === 0) {
    return null;
  }
  return (
    <Notice
      level="warning"
      text={trans.__(
        'The saved profile "%1" no longer matches the cluster in %2. Read it from the cluster, and save it again.',
        form.profile ?? '',
        parts.join(', ')
      )}
    />
  );
}
