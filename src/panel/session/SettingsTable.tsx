import * as React from 'react';
import { attempt, SizingError } from '../../core/errors';
import { differingKeys } from '../../core/settings/drift';
import { allPropertiesOf } from '../../core/settings/livy';
import { MASK } from '../../core/settings/secrets';
import { fitInWords } from '../../core/sizing/fitInWords';
import { fitOn } from '../../core/sizing/predict';
import { trans } from '../../core/words';
import type { IEffective } from '../../notebook/effective';
import type { Sparkmagic } from '../../notebook/probe';
import { Hint, Notice } from '../components/Notice';
import { Table } from '../components/Table';
import { usePanel } from '../context';
import type { IProfile } from '../planner';
import { asRunning, countInWords, sizingOf } from './comparison';

interface ISettingsProps extends Pick<Sparkmagic, 'asked'> {
  profile: IProfile;
  effective?: IEffective;
}

/** Why a row other than the count differs between asked and in effect. */
function Explanation({
  asked,
  effective
}: Pick<ISettingsProps, 'asked'> & { effective: IEffective }): React.ReactElement {
  const own = allPropertiesOf(asked);
  const changed = differingKeys(own, effective.properties).filter(
    key =>
      key in own &&
      /^spark\.(sql|executor|driver)\./.test(key) &&
      effective.properties[key] !== MASK
  );
  return (
    <Hint>
      {changed.length > 0
        ? trans.__(
            "Changed since the request, by the session's code or by Livy: %1.",
            changed.join(', ')
          )
        : trans.__(
            "What was not asked for comes from the cluster's defaults, or was set by the session's code."
          )}
    </Hint>
  );
}

export function SettingsTable({ profile, asked, effective }: ISettingsProps): React.ReactElement {
  const { answer } = usePanel();
  const { yarn, apps } = profile;
  const read = attempt(() => {
    const fit = fitOn(yarn, asked, apps);
    return {
      verdict: effective
        ? countInWords(profile, effective)
        : ({ level: fit.limit === 'none' ? 'success' : 'warning', text: fitInWords(fit) } as const),
      planned:
        answer instanceof SizingError
          ? undefined
          : sizingOf(yarn, {
              ...answer.plan.settings,
              conf: { ...answer.conf, ...answer.plan.settings.conf }
            }),
      asked: sizingOf(yarn, asked),
      inEffect:
        effective &&
        sizingOf(asRunning(yarn, effective), { conf: effective.properties }, effective.executors)
    };
  });
  if (read instanceof SizingError) {
    return <Notice level="error" text={read.message} />;
  }
  const columns = [read.planned, read.asked, read.inEffect].filter(column => column !== undefined);
  const rows = [...read.asked.keys()].map(name => {
    const values = columns.map(column => column.get(name) ?? '');
    const cells = values.map((value, index) =>
      index > 0 && value !== values[index - 1] ? `≠\u00a0${value}` : value
    );
    return { cells: [name, ...cells], marked: new Set(values).size > 1 };
  });
  const sizesDiffer = [...read.asked]
    .slice(3)
    .some(([name, value]) => value !== read.inEffect?.get(name));
  return (
    <>
      <Notice {...read.verdict} />
      <Table
        label={trans.__('Settings')}
        head={[
          trans.__('Setting'),
          ...(read.planned ? [trans.__('Planned')] : []),
          trans.__('Asked'),
          ...(effective ? [trans.__('In effect')] : [])
        ]}
        rows={rows}
      />
      {rows.some(row => row.marked) && (
        <Hint>{trans.__('≠ marks a value that differs from the one to its left.')}</Hint>
      )}
      {effective && sizesDiffer && <Explanation asked={asked} effective={effective} />}
    </>
  );
}
