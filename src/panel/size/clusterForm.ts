import { findVmSize } from '../../core/cluster/hdinsight';
import { parseCluster, type Cluster, type Worker } from '../../core/cluster/schema';
import { DEFAULT_SPARK_VERSION } from '../../core/cluster/yarn';
import { invalid } from '../../core/errors';
import { looksSecret } from '../../core/settings/secrets';
import { trans } from '../../core/words';
import {
  decimalAt,
  numberAt,
  numberText,
  required,
  rowsOf,
  rowValues,
  sizeAt,
  sizeText,
  textAt,
  type FormValues
} from './formValues';

type Resident = NonNullable<Cluster['residents']>[number];

const QUEUE_FIGURES = [
  'capacityPercent',
  'maxCapacityPercent',
  'userLimitFactor',
  'maxAmPercent'
] as const;

export function workerValues(row: string, worker: Worker): FormValues {
  return rowValues(row, {
    vmSize: worker.vmSize ?? '',
    count: numberText(worker.count),
    cores: numberText(worker.cores),
    memoryMb: sizeText(worker.memoryMb, 'g'),
    yarnMemoryMb: sizeText(worker.yarnMemoryMb, 'g'),
    yarnVcores: numberText(worker.yarnVcores)
  });
}

export function residentValues(row: string, { name, memoryMb, vcores }: Resident): FormValues {
  return rowValues(row, { name, memoryMb: sizeText(memoryMb, 'g'), vcores: numberText(vcores) });
}

export function clusterValues(cluster: Cluster): FormValues {
  const rows = [
    ...cluster.workers.map((worker, index) => workerValues(`workers.${index}`, worker)),
    ...(cluster.residents ?? []).map((resident, index) =>
      residentValues(`residents.${index}`, resident)
    )
  ];
  return {
    ...Object.fromEntries(rows.flatMap(row => Object.entries(row))),
    minAllocationMb: sizeText(cluster.minAllocationMb, 'm'),
    maxAllocationMb: sizeText(cluster.maxAllocationMb, 'g'),
    maxAllocationVcores: numberText(cluster.maxAllocationVcores),
    enforcesVcores: String(cluster.enforcesVcores ?? false),
    scheduler: cluster.scheduler ?? 'capacity',
    incrementMb: sizeText(cluster.incrementMb, 'm'),
    'queue.name': cluster.queue?.name ?? '',
    ...Object.fromEntries(
      QUEUE_FIGURES.map(key => [`queue.${key}`, numberText(cluster.queue?.[key])])
    ),
    deployMode: cluster.deployMode ?? 'cluster',
    sparkVersion: cluster.sparkVersion ?? DEFAULT_SPARK_VERSION,
    sparkDefaults: Object.entries(cluster.sparkDefaults ?? {})
      .map(([key, value]) => `${key} ${value}`)
      .join('\n')
  };
}

/** The change that picking a VM size makes. YARN's figures belonged to the old size. */
export function vmSizeValues(row: string, name: string): FormValues {
  const size = findVmSize(name);
  const fields = size && {
    cores: String(size.cores),
    memoryMb: sizeText(size.memoryMb, 'g'),
    yarnMemoryMb: '',
    yarnVcores: ''
  };
  return rowValues(row, { vmSize: name, ...fields });
}

function splitProperty(line: string): [key: string, value: string] {
  const key = /^[^\s=:]*/.exec(line)?.[0] ?? '';
  return [key, line.slice(key.length).replace(/^\s*[=:]?\s*/, '')];
}

function readDefaults(text: string): Record<string, string> {
  return Object.fromEntries(
    text.split('\n').flatMap((raw, index) => {
      const line = raw.trim();
      if (line === '' || line.startsWith('#')) {
        return [];
      }
      const [key, value] = splitProperty(line);
      if (!key.includes('.')) {
        throw invalid(
          'sparkDefaults',
          trans.__('Line %1: write a property and its value, such as spark.task.cpus 2.', index + 1)
        );
      }
      if (looksSecret(key, value)) {
        throw invalid(
          'sparkDefaults',
          trans.__('Line %1 looks like a secret. Remove it: sizing does not need it.', index + 1)
        );
      }
      return [[key, value]];
    })
  );
}

/** The form as it may be stored. */
export function withoutSecrets(values: FormValues): FormValues {
  const lines = (values.sparkDefaults ?? '')
    .split('\n')
    .filter(line => !looksSecret(...splitProperty(line.trim().replace(/^#\s*/, ''))));
  return { ...values, sparkDefaults: lines.join('\n') };
}

export function readWorker(values: FormValues, row: string): Worker {
  return {
    count: numberAt(values, `${row}.count`) ?? NaN,
    cores: numberAt(values, `${row}.cores`) ?? NaN,
    memoryMb: required(sizeAt(values, `${row}.memoryMb`, 'g'), `${row}.memoryMb`),
    yarnMemoryMb: sizeAt(values, `${row}.yarnMemoryMb`, 'g'),
    yarnVcores: numberAt(values, `${row}.yarnVcores`),
    vmSize: textAt(values, `${row}.vmSize`) || undefined
  };
}

function readQueue(values: FormValues): unknown {
  const name = textAt(values, 'queue.name');
  const figures = QUEUE_FIGURES.map(key => [key, decimalAt(values, `queue.${key}`)] as const);
  return name === '' && figures.every(([, figure]) => figure === undefined)
    ? undefined
    : { name, ...Object.fromEntries(figures) };
}

export function readClusterForm(values: FormValues): Cluster {
  return parseCluster({
    workers: rowsOf(values, 'workers').map(row => readWorker(values, row)),
    residents: rowsOf(values, 'residents').map(row => ({
      name: textAt(values, `${row}.name`),
      memoryMb: required(sizeAt(values, `${row}.memoryMb`, 'g'), `${row}.memoryMb`),
      vcores: numberAt(values, `${row}.vcores`)
    })),
    minAllocationMb: sizeAt(values, 'minAllocationMb', 'm'),
    maxAllocationMb: sizeAt(values, 'maxAllocationMb', 'g'),
    maxAllocationVcores: numberAt(values, 'maxAllocationVcores'),
    enforcesVcores: values.enforcesVcores === 'true',
    scheduler: values.scheduler,
    incrementMb: values.scheduler === 'fair' ? sizeAt(values, 'incrementMb', 'm') : undefined,
    queue: readQueue(values),
    deployMode: values.deployMode,
    sparkVersion: values.sparkVersion,
    sparkDefaults: readDefaults(values.sparkDefaults ?? '')
  });
}
