import fc from 'fast-check';
import { plan, predict, SizingError } from '../../src/core';
import { resolveCluster } from '../../src/core/cluster/yarn';
import { attempt } from '../../src/core/errors';
import { readApplication } from '../../src/core/sizing/application';
import { layOut } from '../../src/core/sizing/layout';
import { bruteForce } from './bruteForce';
import { GB, requests, smallClusters, uniform } from './clusters';

const seeded = { seed: 20261219, numRuns: 600 };

function forEveryPlan(check) {
  let planned = 0;
  fc.assert(
    fc.property(smallClusters, requests, (cluster, request) => {
      const result = attempt(() => plan(cluster, request));
      if (!(result instanceof SizingError)) {
        planned++;
        check(cluster, request.apps, result);
      }
    }),
    seeded
  );
  expect(planned).toBeGreaterThan(seeded.numRuns / 2);
}

test('every planned executor fits, wherever the drivers and residents land', () => {
  forEveryPlan((cluster, apps, { settings, fit }) => {
    const real = bruteForce(cluster, settings, apps);
    expect(real.worst).toBeGreaterThanOrEqual(settings.numExecutors);
    expect(fit).toMatchObject({
      granted: settings.numExecutors,
      limit: 'none',
      executorContainerMb: real.executor.mb,
      driverContainerMb: real.driver.mb
    });
  });
});

test('the picture holds every container and overfills no node', () => {
  forEveryPlan((cluster, apps, { settings, fit }) => {
    const yarn = resolveCluster(cluster);
    const rows = layOut(yarn, { ...readApplication(yarn, settings), apps }, fit.granted);
    const total = each => rows.reduce((sum, row) => sum + row.nodes * each(row), 0);
    expect([
      total(row => row.executors),
      total(row => row.drivers),
      total(row => row.residentsMb.length)
    ]).toEqual([apps * fit.granted, apps, cluster.residents.length]);
    for (const row of rows) {
      const residentsMb = row.residentsMb.reduce((a, b) => a + b, 0);
      expect(
        row.executors * fit.executorContainerMb + row.drivers * fit.driverContainerMb + residentsMb
      ).toBeLessThanOrEqual(row.nodeMb);
    }
  });
});

test('granted and atMost are the worst and the best of all placements', () => {
  const sizes = fc.integer({ min: 512, max: 7000 }).map(mb => `${mb}m`);
  const conf = { 'spark.executor.memoryOverhead': '400m', 'spark.driver.memoryOverhead': '400m' };
  const overAsking = fc.record({
    executorMemory: sizes,
    driverMemory: sizes,
    executorCores: fc.integer({ min: 1, max: 4 })
  });
  fc.assert(
    fc.property(
      smallClusters,
      overAsking,
      fc.integer({ min: 1, max: 3 }),
      (cluster, asked, apps) => {
        const settings = { ...asked, numExecutors: 1000, conf };
        const fit = predict(cluster, settings, apps);
        fc.pre(fit.limit !== 'rejected');
        const { worst, best } = bruteForce(cluster, settings, apps);
        expect([fit.granted, fit.atMost]).toEqual([worst, best]);
      }
    ),
    seeded
  );
});

test('a large driver that starts last still finds a node', () => {
  const { settings } = plan(uniform(4, 16, 16, 12), {
    apps: 2,
    executorCores: 1,
    executorMemory: '600m',
    driverMemory: '8g'
  });
  // Each free node is closed to a 9 GB driver by four 1 GB executors, and the first driver closes its own.
  expect(settings.numExecutors).toBe(11);
});

test('with too many kinds of resident to search, the count stays a lower bound', () => {
  const residents = Array.from({ length: 40 }, (_, i) => ({
    name: `r${i}`,
    memoryMb: (i + 1) * GB,
    vcores: 1
  }));
  const fit = predict(uniform(100, 8, 64, 56, { residents }), {
    executorMemory: '7g',
    numExecutors: 9999
  });
  // Nodes hold exactly seven 8 GB containers, so guests on a node each cost all that they overlap.
  const displaced =
    1 + residents.reduce((sum, { memoryMb }) => sum + Math.ceil(memoryMb / (8 * GB)), 0);
  expect(fit.granted).toBe(700 - displaced);
});
