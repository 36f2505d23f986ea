import * as React from 'react';
import { trans } from '../../core/words';
import { Fold } from '../components/Fold';
import { usePanel } from '../context';
import { CheckField, SelectField, TextField, useFaultyField } from './fields';
import { textAt } from './formValues';
import { FreeNowField } from './FromCluster';

const PINS = ['executorCores', 'executorMemory', 'executorOverhead', 'driverMemory'];

export function RequestSection(): React.ReactElement {
  const { values } = usePanel().form;
  const faulty = useFaultyField() ?? '';
  const pinned = PINS.filter(name => textAt(values, name) !== '').length;
  const automatic = trans.__('auto');
  return (
    <section className="jp-SparkSizing-stack" aria-label={trans.__('Request')}>
      <TextField name="apps" label={trans.__('Apps sharing it')} placeholder="1" />
      <SelectField name="workload" label={trans.__('Workload')}>
        <option value="general">{trans.__('General')}</option>
        <option value="io">{trans.__('I/O-heavy')}</option>
        <option value="memory">{trans.__('Joins and caching')}</option>
        <option value="python">{trans.__('Python UDFs')}</option>
      </SelectField>
      <FreeNowField />
      <Fold
        title={
          pinned > 0
            ? trans.__('Pin cores, memory or driver (%1 set)', pinned)
            : trans.__('Pin cores, memory or driver')
        }
        attention={PINS.includes(faulty)}
      >
        <TextField
          name="executorCores"
          label={trans.__('Executor cores')}
          placeholder={automatic}
        />
        <TextField
          name="executorMemory"
          label={trans.__('Executor memory')}
          unit={trans.__('GB')}
          placeholder={automatic}
        />
        <TextField
          name="executorOverhead"
          label={trans.__('Its overhead')}
          unit={trans.__('MB')}
          placeholder={automatic}
        />
        <TextField
          name="driverMemory"
          label={trans.__('Driver memory')}
          unit={trans.__('GB')}
          placeholder={automatic}
        />
      </Fold>
      <Fold
        title={
          textAt(values, 'properties')
            ? trans.__('Scaling and properties (some set)')
            : trans.__('Scaling and properties')
        }
        attention={/^(dynamic|shuffle|properties)/.test(faulty)}
      >
        <CheckField name="dynamic" label={trans.__('Dynamic allocation, up to what fits')} />
        {values.dynamic === 'true' && (
          <TextField
            name="dynamic.minExecutors"
            label={trans.__('Fewest executors')}
            placeholder="1"
          />
        )}
        <CheckField name="shuffle" label={trans.__('Set shuffle partitions')} />
        {values.shuffle === 'true' && (
          <TextField
            name="shuffle.dataSize"
            label={trans.__('Data shuffled')}
            unit={trans.__('GB')}
            placeholder={trans.__('optional')}
          />
        )}
        <CheckField
          name="unsplittableFiles"
          label={trans.__('Large files that must not be split')}
        />
        <TextField
          name="properties"
          label={trans.__('Other Spark properties')}
          wide
          placeholder="spark.speculation=true"
        />
      </Fold>
    </section>
  );
}
