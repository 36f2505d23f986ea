import * as React from 'react';
import { QUEUE_DEFAULTS } from '../../core/cluster/yarn';
import { trans } from '../../core/words';
import { Fold } from '../components/Fold';
import { Hint } from '../components/Notice';
import { usePanel } from '../context';
import { TextField, useFaultyField } from './fields';
import { textAt } from './formValues';

export function QueueFields(): React.ReactElement {
  const { values } = usePanel().form;
  const name = textAt(values, 'queue.name');
  const isFair = values.scheduler === 'fair';
  const defaults = QUEUE_DEFAULTS[isFair ? 'fair' : 'capacity'];
  return (
    <Fold
      title={name ? trans.__('Queue (%1)', name) : trans.__('Queue')}
      attention={useFaultyField()?.startsWith('queue.')}
    >
      <Hint>
        {trans.__('Shares are of the whole cluster. Left empty, no queue limits the plan.')}
      </Hint>
      <TextField name="queue.name" label={trans.__('Name')} />
      <TextField
        name="queue.capacityPercent"
        label={isFair ? trans.__('Fair share') : trans.__('Capacity')}
        unit="%"
      />
      <TextField
        name="queue.maxCapacityPercent"
        label={trans.__('Maximum')}
        unit="%"
        placeholder={String(defaults.maxCapacityPercent)}
      />
      <TextField
        name="queue.userLimitFactor"
        label={trans.__('User limit factor')}
        placeholder={isFair ? trans.__('not used') : String(defaults.userLimitFactor)}
      />
      <TextField
        name="queue.maxAmPercent"
        label={trans.__('Application masters')}
        unit="%"
        placeholder={String(defaults.maxAmPercent)}
        hint={trans.__("Of the queue. YARN's 0.1 is 10 here.")}
      />
    </Fold>
  );
}
