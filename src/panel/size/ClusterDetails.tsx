import * as React from 'react';
import { findVmSize, HDINSIGHT_VERSIONS } from '../../core/cluster/hdinsight';
import { GB } from '../../core/sizes';
import { trans } from '../../core/words';
import { Action } from '../components/Action';
import { Fold } from '../components/Fold';
import { Hint } from '../components/Notice';
import { usePanel } from '../context';
import { residentValues } from './clusterForm';
import { CheckField, SelectField, TextField, useFaultyField } from './fields';
import { rowsOf, textAt, withoutRow } from './formValues';
import { QueueFields } from './QueueFields';
import { YarnVcoresField } from './WorkerFields';

const OTHER_SPARK_VERSIONS = ['3.5', '4.0'];

function SparkVersionField(): React.ReactElement {
  const current = textAt(usePanel().form.values, 'sparkVersion');
  const others = new Set([...OTHER_SPARK_VERSIONS, current]);
  HDINSIGHT_VERSIONS.forEach(({ sparkVersion }) => others.delete(sparkVersion));
  return (
    <SelectField name="sparkVersion" label={trans.__('Version')}>
      {HDINSIGHT_VERSIONS.map(({ version, sparkVersion }) => (
        <option key={version} value={sparkVersion}>
          {trans.__('HDInsight %1 (Spark %2)', version, sparkVersion)}
        </option>
      ))}
      {[...others].map(version => (
        <option key={version} value={version}>
          {trans.__('Spark %1', version)}
        </option>
      ))}
    </SelectField>
  );
}

function Residents(): React.ReactElement {
  const { form } = usePanel();
  const rows = rowsOf(form.values, 'residents');
  const added = residentValues(`residents.${rows.length}`, {
    name: '',
    memoryMb: 2 * GB,
    vcores: 1
  });
  return (
    <Fold
      title={trans.__('Always running (%1)', rows.length)}
      attention={useFaultyField()?.startsWith('residents.')}
    >
      <Hint>
        {trans.__(
          'Containers that stay on the workers, such as the two idle Thrift servers of HDInsight.'
        )}
      </Hint>
      {rows.map((row, index) => (
        <fieldset key={row} aria-label={trans.__('Container %1', index + 1)}>
          <TextField name={`${row}.name`} label={trans.__('Name')} />
          <TextField name={`${row}.memoryMb`} label={trans.__('Memory')} unit={trans.__('GB')} />
          <TextField name={`${row}.vcores`} label={trans.__('Vcores')} />
          <Action
            kind="link"
            onClick={() => form.replace(withoutRow(form.values, 'residents', index))}
          >
            {trans.__('Remove')}
          </Action>
        </fieldset>
      ))}
      <Action kind="link" onClick={() => form.set(added)}>
        {trans.__('Add a container')}
      </Action>
    </Fold>
  );
}

/** The parts of a profile whose defaults suit most clusters. */
export function ClusterDetails(): React.ReactElement {
  const { values } = usePanel().form;
  const presetRows = rowsOf(values, 'workers').filter(row => findVmSize(values[`${row}.vmSize`]));
  return (
    <>
      <Fold
        title={trans.__('YARN and Spark')}
        attention={/Allocation|increment|^spark|yarnVcores/.test(useFaultyField() ?? '')}
      >
        <SparkVersionField />
        <SelectField name="deployMode" label={trans.__('Driver runs')}>
          <option value="cluster">{trans.__('On a worker (cluster mode)')}</option>
          <option value="client">{trans.__('Beside Livy (client mode)')}</option>
        </SelectField>
        {presetRows.map(row => (
          <YarnVcoresField key={row} row={row} />
        ))}
        <TextField
          name="minAllocationMb"
          label={trans.__('Smallest container')}
          unit={trans.__('MB')}
          placeholder="1024"
        />
        <TextField
          name="maxAllocationMb"
          label={trans.__('Largest container')}
          unit={trans.__('GB')}
          placeholder={trans.__('a node')}
        />
        <TextField
          name="maxAllocationVcores"
          label={trans.__('Most vcores in one')}
          placeholder={trans.__('a node')}
        />
        <SelectField name="scheduler" label={trans.__('Scheduler')}>
          <option value="capacity">{trans.__('Capacity')}</option>
          <option value="fair">{trans.__('Fair')}</option>
        </SelectField>
        {values.scheduler === 'fair' ? (
          <TextField
            name="incrementMb"
            label={trans.__('Increment')}
            unit={trans.__('MB')}
            placeholder="1024"
          />
        ) : (
          <CheckField
            name="enforcesVcores"
            label={trans.__('YARN counts vcores, not only memory')}
          />
        )}
        <TextField
          name="sparkDefaults"
          label={trans.__('Spark defaults')}
          wide
          placeholder="spark.executor.memoryOverhead 384"
        />
      </Fold>
      <QueueFields />
      <Residents />
    </>
  );
}
