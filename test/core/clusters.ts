import fc from 'fast-check';
import { SizingError, type Cluster, type SizingRequest } from '../../src/core';

export const GB = 1024;

export function uniform(
  count: number,
  cores: number,
  ramGb: number,
  yarnGb: number,
  rest: Partial<Cluster> = {},
  yarnVcores = cores
): Cluster {
  return {
    workers: [{ count, cores, memoryMb: ramGb * GB, yarnMemoryMb: yarnGb * GB, yarnVcores }],
    ...rest
  };
}

/** The cluster of Microsoft's worked example. */
export const guideCluster = uniform(8, 8, 28, 25, {}, 16);

export function errorOf(action: () => unknown): SizingError {
  try {
    action();
  } catch (error) {
    if (error instanceof SizingError) {
      return error;
    }
    throw error;
  }
  throw new Error('Nothing was thrown.');
}

const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** Small enough to try every placement on. */
export const smallClusters: fc.Arbitrary<Cluster> = fc.record({
  workers: fc.array(
    fc.record({
      count: fc.integer({ min: 1, max: 2 }),
      cores: fc.integer({ min: 1, max: 16 }),
      memoryMb: fc.constant(128 * GB),
      yarnMemoryMb: fc.integer({ min: 8, max: 260 }).map(n => n * 250),
      yarnVcores: fc.integer({ min: 1, max: 20 })
    }),
    { minLength: 1, maxLength: 2 }
  ),
  minAllocationMb: fc.constantFrom(256, 768, 1024, 2048),
  maxAllocationMb: maybe(fc.integer({ min: 3000, max: 40000 })),
  enforcesVcores: fc.boolean(),
  deployMode: fc.constantFrom('cluster', 'client'),
  residents: fc.array(
    fc.record({
      name: fc.constant('r'),
      memoryMb: fc.constantFrom(1024, 1536, 5000),
      vcores: fc.integer({ min: 1, max: 2 })
    }),
    { maxLength: 2 }
  )
});

export const requests: fc.Arbitrary<SizingRequest> = fc.record({
  apps: fc.integer({ min: 1, max: 3 }),
  workload: fc.constantFrom('general', 'io', 'memory', 'python'),
  executorCores: maybe(fc.integer({ min: 1, max: 6 })),
  executorMemory: maybe(fc.integer({ min: 512, max: 9000 })),
  driverMemory: maybe(fc.integer({ min: 512, max: 9000 }))
});
