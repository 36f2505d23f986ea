import * as React from 'react';
import { estimateYarnShare, findVmSize, VM_SIZES } from '../../core/cluster/hdinsight';
import { attempt, SizingError } from '../../core/errors';
import { GB, roughSize } from '../../core/sizes';
import { trans } from '../../core/words';
import { usePanel } from '../context';
import { readWorker, vmSizeValues } from './clusterForm';
import { SelectField, TextField } from './fields';
import { textAt } from './formValues';

const SERIES = [...new Set(VM_SIZES.map(size => size.series))];

export function WorkerFields({ row }: { row: string }): React.ReactElement {
  const { form } = usePanel();
  const vmSize = textAt(form.values, `${row}.vmSize`);
  const known = findVmSize(vmSize) !== undefined;
  const worker = attempt(() => readWorker({ ...form.values, [`${row}.yarnMemoryMb`]: '' }, row));
  const estimate = worker instanceof SizingError ? undefined : estimateYarnShare(worker);
  return (
    <>
      <SelectField
        name={`${row}.vmSize`}
        label={trans.__('VM size')}
        onPick={name => form.set(vmSizeValues(row, name))}
      >
        <option value="">{trans.__('Custom')}</option>
        {!known && vmSize !== '' && <option>{vmSize}</option>}
        {SERIES.map(series => (
          <optgroup key={series} label={series}>
            {VM_SIZES.filter(size => size.series === series).map(({ name, cores, memoryMb }) => (
              <option key={name} value={name}>
                {trans.__('%1 (%2 cores, %3)', name, cores, roughSize(memoryMb))}
              </option>
            ))}
          </optgroup>
        ))}
      </SelectField>
      <TextField name={`${row}.count`} label={trans.__('Workers')} />
      {!known && <TextField name={`${row}.cores`} label={trans.__('Cores a node')} />}
      {!known && (
        <TextField name={`${row}.memoryMb`} label={trans.__('RAM a node')} unit={trans.__('GB')} />
      )}
      <TextField
        name={`${row}.yarnMemoryMb`}
        label={trans.__('YARN memory')}
        unit={trans.__('GB')}
        placeholder={
          estimate && trans.__('about %1', Math.round((10 * estimate.memoryMb) / GB) / 10)
        }
        hint={
          textAt(form.values, `${row}.yarnMemoryMb`)
            ? undefined
            : trans.__(
                'An estimate for one node. Ambari shows the real figure under YARN, Configs.'
              )
        }
      />
      {!known && <YarnVcoresField row={row} />}
    </>
  );
}

export function YarnVcoresField({ row }: { row: string }): React.ReactElement {
  const { form } = usePanel();
  const worker = attempt(() => readWorker(form.values, row));
  const vcores = worker instanceof SizingError ? NaN : estimateYarnShare(worker).vcores;
  const vmSize = textAt(form.values, `${row}.vmSize`);
  return (
    <TextField
      name={`${row}.yarnVcores`}
      label={findVmSize(vmSize) ? trans.__('YARN vcores, %1', vmSize) : trans.__('YARN vcores')}
      placeholder={Number.isNaN(vcores) ? undefined : trans.__('about %1', vcores)}
    />
  );
}
