import { plan, predict, type Cluster } from '../../src/core';
import { errorOf, GB, uniform } from './clusters';

/** 400 GB in all. */
const withQueue = (queue: Partial<Cluster['queue']>, rest: Partial<Cluster> = {}) =>
  uniform(10, 16, 48, 40, { queue: { name: 'etl', capacityPercent: 25, ...queue }, ...rest });
/** Containers of 8 GB beside a driver's of 2 GB. */
const greedy = { executorMemory: '7g', executorCores: 2, numExecutors: 99 };

describe('predict', () => {
  test.each([
    [{}, 13, 'user-limit'], // 100 GB, and one container over it
    [{ userLimitFactor: 2 }, 25, 'user-limit'],
    [{ userLimitFactor: 4, maxCapacityPercent: 50 }, 24, 'queue'], // 200 GB, and none over it
    [{ userLimitFactor: -1 }, 49, 'node-memory'],
    [{ usedByUser: { memoryMb: 50 * GB, vcores: 5 } }, 7, 'user-limit']
  ])('a queue with %j grants %d', (queue, granted, limit) => {
    expect(predict(withQueue(queue), greedy)).toMatchObject({ granted, limit });
  });

  test('the sixth driver waits on an idle cluster', () => {
    const modest = { ...greedy, numExecutors: 1 };
    expect(predict(withQueue({}), modest, 5).limit).toBe('none');
    expect(predict(withQueue({}), modest, 6)).toMatchObject({
      granted: 0,
      atMost: 0,
      limit: 'am-limit'
    });
  });

  test('only the first driver in a queue may exceed the limit on masters', () => {
    const large = { driverMemory: '20g' };
    expect(predict(withQueue({}), large).limit).toBe('none');
    const usedByMasters = { memoryMb: GB, vcores: 1 };
    expect(predict(withQueue({ usedByMasters }), large).limit).toBe('am-limit');
  });

  test('the Fair scheduler rounds to its increment and counts vcores', () => {
    const fair = uniform(2, 4, 64, 60, {
      scheduler: 'fair',
      minAllocationMb: 2048,
      incrementMb: 256
    });
    expect(predict(fair, { ...greedy, executorMemory: '2g' })).toMatchObject({
      executorContainerMb: 2560,
      granted: 3,
      limit: 'node-vcores'
    });
  });
});

describe('plan', () => {
  test('names the queue, and takes its share of cores and memory', () => {
    const { settings, fit, bound } = plan(withQueue({ maxCapacityPercent: 25 }));
    expect([settings.queue, fit.limit, bound]).toEqual(['etl', 'none', 'queue']);
    expect(fit.granted * settings.executorCores!).toBeGreaterThanOrEqual(36);
    const heldGb = (fit.granted * fit.executorContainerMb + fit.driverContainerMb) / GB;
    expect(heldGb).toBeGreaterThan(90);
    expect(heldGb).toBeLessThanOrEqual(100);
  });

  test('shrinks the drivers to get under the limit on masters, then says how many apps can run', () => {
    expect(plan(withQueue({}), { apps: 8 }).fit.driverContainerMb).toBe(GB);
    const error = errorOf(() => plan(withQueue({}), { apps: 12 }));
    expect(error).toMatchObject({
      field: 'apps',
      message: expect.stringMatching(/application masters lets at most 10/)
    });
  });

  test('fits into what other applications leave', () => {
    const busy = uniform(4, 8, 64, 56);
    busy.workers[0].used = { memoryMb: 40 * GB, vcores: 2 };
    const { fit } = plan(busy);
    expect(fit.granted * fit.executorContainerMb + fit.driverContainerMb).toBeLessThanOrEqual(
      64 * GB
    );
    expect(fit.granted).toBeGreaterThanOrEqual(4);
  });
});

test.each([
  [{ capacityPercent: 0 }, 'queue.capacityPercent'],
  [{ maxCapacityPercent: 10 }, 'queue.maxCapacityPercent'],
  [{ userLimitFactor: 0 }, 'queue.userLimitFactor'],
  [{ maxAmPercent: 101 }, 'queue.maxAmPercent'],
  [{ name: ' ' }, 'queue.name']
])('%j is refused at %s', (queue, field) => {
  expect(errorOf(() => plan(withQueue(queue))).field).toBe(field);
});

describe('a queue that containers can fill exactly', () => {
  // 100 GB less two drivers of 2 GB is exactly 12 containers of 8 GB.
  const node = { count: 5, cores: 16, memoryMb: 32768, yarnMemoryMb: 40960, yarnVcores: 16 };
  const queue = { name: 'q', capacityPercent: 50, maxCapacityPercent: 50, maxAmPercent: 100 };
  const cluster = { workers: [node], queue };
  const sizes = { executorCores: 2, executorMemory: '7g', driverMemory: '1g' };

  it('is foreseen for two apps, and not for one', () => {
    expect(predict(cluster, { ...sizes, numExecutors: 6 }, 2).mayStall).toBe(true);
    expect(predict(cluster, { ...sizes, numExecutors: 2 }, 2).mayStall).toBeUndefined();
    expect(predict(cluster, { ...sizes, numExecutors: 12 }).mayStall).toBeUndefined();
  });

  it('is avoided by a plan, which keeps its pinned heaps', () => {
    const { fit, settings } = plan(cluster, { ...sizes, apps: 2 });
    expect(settings).toMatchObject({ ...sizes, numExecutors: 5 });
    expect(fit.mayStall).toBeUndefined();
  });
});
