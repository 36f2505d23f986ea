import { allPropertiesOf, type ISettings } from '../../core/settings/livy';
import { looksSecret } from '../../core/settings/secrets';
import { isPlanned } from '../../core/sizing/plannedSettings';
import { parseRequest, type SizingRequest } from '../../core/sizing/request';
import { numberAt, sizeAt, type FormValues } from './formValues';
import { propertiesAt, withProperties } from './propertyFields';

export const BLANK_REQUEST: FormValues = {
  apps: '1',
  workload: 'general',
  freeNow: 'false',
  executorCores: '',
  executorMemory: '',
  driverMemory: '',
  executorOverhead: '',
  properties: '',
  unsplittableFiles: 'false',
  dynamic: 'false',
  'dynamic.minExecutors': '',
  shuffle: 'false',
  'shuffle.dataSize': ''
};

export function readRequestForm(values: FormValues): SizingRequest {
  return parseRequest({
    apps: numberAt(values, 'apps'),
    workload: values.workload,
    executorCores: numberAt(values, 'executorCores'),
    executorMemory: sizeAt(values, 'executorMemory', 'g'),
    driverMemory: sizeAt(values, 'driverMemory', 'g'),
    executorOverhead: sizeAt(values, 'executorOverhead', 'm'),
    properties: propertiesAt(values, 'properties'),
    unsplittableFiles: values.unsplittableFiles === 'true',
    dynamic:
      values.dynamic === 'true'
        ? { minExecutors: numberAt(values, 'dynamic.minExecutors') }
        : undefined,
    shuffle:
      values.shuffle === 'true' ? { dataSize: sizeAt(values, 'shuffle.dataSize', 'g') } : undefined
  });
}

/** The request that keeps the sizes and the other properties of `settings`, and leaves the count to the plan. */
export function requestValuesOf(values: FormValues, settings: ISettings): FormValues {
  const all: Partial<Record<string, string>> = allPropertiesOf(settings);
  const size = (key: string): string => all[key]?.replace(/^\d+$/, '$&m') ?? '';
  const others = Object.entries(allPropertiesOf(settings)).filter(
    ([key, value]) => !isPlanned(key, {}) && !looksSecret(key, value)
  );
  return {
    executorCores: all['spark.executor.cores'] ?? '',
    executorMemory: size('spark.executor.memory'),
    executorOverhead:
      size('spark.executor.memoryOverhead') || size('spark.yarn.executor.memoryOverhead'),
    driverMemory: size('spark.driver.memory'),
    dynamic: String(all['spark.dynamicAllocation.enabled']?.toLowerCase() === 'true'),
    'dynamic.minExecutors': all['spark.dynamicAllocation.minExecutors'] ?? '',
    properties: withProperties(values, Object.fromEntries(others))
  };
}
