import { predict, recipe } from '../../src/core';
import { errorOf, GB, guideCluster, uniform } from './clusters';

const fine = (rest = {}) => uniform(4, 16, 64, 60, { minAllocationMb: 1, ...rest });

describe('the published recipes', () => {
  const big = uniform(10, 16, 64, 63);
  test.each([
    ['io-guide', guideCluster, 2, [16, 4, '6g'], 12, 'node-memory'],
    ['tiny', big, 1, [160, 1, '4g'], 120, 'node-memory'],
    ['fat', big, 1, [10, 16, '64g'], 0, 'rejected'],
    ['balanced', big, 1, [29, 5, '19g'], 29, 'none'],
    ['balanced', uniform(10, 16, 64, 57), 1, [29, 5, '19g'], 20, 'node-memory']
  ] as const)('%s', (name, cluster, apps, asks, granted, limit) => {
    const settings = recipe(name, cluster, { apps });
    expect([settings.numExecutors, settings.executorCores, settings.executorMemory]).toEqual(asks);
    expect(predict(cluster, settings, apps)).toMatchObject({ granted, limit });
  });

  test('an unknown name is an error', () => {
    expect(errorOf(() => recipe('huge' as never, big)).field).toBe('name');
  });
});

describe('the executor container', () => {
  const offHeap = { 'spark.memory.offHeap.enabled': 'true', 'spark.memory.offHeap.size': '1g' };
  test.each([
    ['a tenth for overhead', '3.3.1', '10000m', {}, 11000],
    ['the floor', '3.3.1', '1g', {}, 1408],
    [
      'a stated overhead has no floor',
      '3.3.1',
      '1g',
      { 'spark.executor.memoryOverhead': '100' },
      1124
    ],
    ['the old overhead key', '3.3.1', '1g', { 'spark.yarn.executor.memoryOverhead': '1g' }, 2048],
    [
      'the factor, truncated as a double',
      '3.3.1',
      '3000m',
      { 'spark.executor.memoryOverheadFactor': '0.29' },
      3869
    ],
    [
      'no factor before 3.3',
      '3.1.3',
      '5000m',
      { 'spark.executor.memoryOverheadFactor': '0.5' },
      5500
    ],
    ['no floor key before 4', '3.5.1', '1g', { 'spark.executor.minMemoryOverhead': '1g' }, 1408],
    ['the floor key', '4.0.0', '1g', { 'spark.executor.minMemoryOverhead': '1g' }, 2048],
    ['off-heap', '3.1.3', '1g', offHeap, 2432],
    ['no off-heap on 2.4', '2.4.4', '1g', offHeap, 1408],
    [
      'off-heap in bytes',
      '3.3.1',
      '1g',
      { ...offHeap, 'spark.memory.offHeap.size': '2097152' },
      1410
    ],
    ['off-heap that is off', '3.3.1', '1g', { 'spark.memory.offHeap.size': '1g' }, 1408],
    ['PySpark memory', '2.4.4', '1g', { 'spark.executor.pyspark.memory': '500' }, 1908]
  ])('%s', (_, sparkVersion, executorMemory, conf, containerMb) => {
    expect(predict(fine({ sparkVersion }), { executorMemory, conf }).executorContainerMb).toBe(
      containerMb
    );
  });

  test('a field beats conf, which beats the defaults; a new key beats an old one anywhere', () => {
    const cluster = fine({
      sparkDefaults: {
        'spark.executor.memory': '9g',
        'spark.executor.memoryOverhead': '10',
        'spark.executor.instances': '5'
      }
    });
    const conf = { 'spark.executor.memory': '2g', 'spark.yarn.executor.memoryOverhead': '999' };
    expect(predict(cluster, {})).toMatchObject({ executorContainerMb: 9226, granted: 5 });
    expect(predict(cluster, { conf }).executorContainerMb).toBe(2058);
    expect(predict(cluster, { conf, executorMemory: '1g' }).executorContainerMb).toBe(1034);
  });

  test('the maximum absorbs rounding, and refuses more', () => {
    const cluster = uniform(2, 8, 32, 28, { maxAllocationMb: 5000 });
    expect(predict(cluster, { executorMemory: '4g' })).toMatchObject({
      executorContainerMb: 5000,
      granted: 2
    });
    expect(predict(cluster, { executorMemory: '4600m' })).toMatchObject({
      limit: 'rejected',
      granted: 0
    });
  });
});

test('the driver takes a container in cluster mode only', () => {
  expect(predict(fine(), { driverMemory: '10g' }).driverContainerMb).toBe(11 * GB);
  expect(predict(fine({ deployMode: 'client' }), { driverMemory: '100g' })).toMatchObject({
    driverContainerMb: 896,
    limit: 'none'
  });
});

test('vcores place containers only where enforced, but always cap one', () => {
  const settings = { executorCores: 8, numExecutors: 20 };
  expect(predict(fine(), settings).granted).toBe(20);
  expect(predict(fine({ enforcesVcores: true }), settings)).toMatchObject({
    granted: 7,
    limit: 'node-vcores'
  });
  expect(predict(fine(), { executorCores: 17 }).limit).toBe('rejected');
});

test.each([
  [{ executorMemory: '8192' }, /unit/],
  [{ executorMemory: '400m' }, /450 MB/],
  [{ numExecutors: 0 }, /at least one/],
  [{ executorCores: 1, conf: { 'spark.task.cpus': '2' } }, /task needs 2/],
  [
    {
      numExecutors: 9,
      conf: {
        'spark.dynamicAllocation.enabled': 'true',
        'spark.dynamicAllocation.maxExecutors': '3'
      }
    },
    /maximum of 3/
  ],
  [
    {
      conf: { 'spark.dynamicAllocation.enabled': 'true', 'spark.shuffle.service.enabled': 'false' }
    },
    /shuffle service/
  ]
])('Spark would not start with %j', (settings, reason) => {
  expect(predict(fine(), settings)).toMatchObject({
    limit: 'rejected',
    granted: 0,
    reason: expect.stringMatching(reason)
  });
});

test.each([
  [{ executorMemory: '1.5g' }, 'executorMemory'],
  [{ numExecutors: -1 }, 'numExecutors'],
  [{ executorCores: {} }, 'executorCores'],
  [{ conf: { 'spark.executor.memoryOverhead': '1GiB' } }, 'conf.spark.executor.memoryOverhead'],
  [null, 'settings']
])('unreadable settings %j name their field', (settings, field) => {
  expect(errorOf(() => predict(fine(), settings as never)).field).toBe(field);
});
