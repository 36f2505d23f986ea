import * as React from 'react';
import { differingKeys } from '../../core/settings/drift';
import { masked } from '../../core/settings/secrets';
import { trans } from '../../core/words';

type Properties = Partial<Record<string, string>>;

/** The properties that differ, each as old → new. */
export function Differences({
  before,
  after
}: {
  before: Properties;
  after: Properties;
}): React.ReactElement {
  const keys = differingKeys(before, after);
  const shown = (key: string, value: string | undefined): string =>
    value === undefined ? trans.__('not set') : masked(key, value);
  if (keys.length === 0) {
    return <p>{trans.__('No setting differs.')}</p>;
  }
  return (
    <dl className="jp-SparkSizing-properties">
      {keys.map(key => (
        <div key={key}>
          <dt>{key}</dt>
          <dd>{`${shown(key, before[key])} → ${shown(key, after[key])}`}</dd>
        </div>
      ))}
    </dl>
  );
}
