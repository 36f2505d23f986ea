import { parseRequest, type SizingRequest } from '../../core/sizing/request';
import { numberAt, sizeAt, type FormValues } from './formValues';

export const BLANK_REQUEST: FormValues = {
  apps: '1',
  workload: 'general',
  executorCores: '',
  executorMemory: '',
  driverMemory: '',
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
    dynamic:
      values.dynamic === 'true'
        ? { minExecutors: numberAt(values, 'dynamic.minExecutors') }
        : undefined,
    shuffle:
      values.shuffle === 'true' ? { dataSize: sizeAt(values, 'shuffle.dataSize', 'g') } : undefined
  });
}
