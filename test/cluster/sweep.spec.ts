import { expect, test } from '@playwright/test';
import { plan, predict, readCluster, type Cluster } from '../../src/core';
import { getYarnShare } from '../../src/core/cluster/yarn';
import { DATAPROC_YAML, describeEmr } from '../core/descriptions';
import { endToEnd } from '../conformance/endToEnd';
import { startJudge } from '../conformance/judge';
import { sweep } from '../conformance/sweep';

let judge: ReturnType<typeof startJudge>;
test.beforeAll(() => void (judge = startJudge()));
test.afterAll(() => judge.stop());

test("Hadoop's scheduler agrees with plan and predict", async () => {
  const lines: string[] = [];
  const { tally } = await sweep(7, 150, line => lines.push(line));
  expect(lines).toEqual([]);
  expect(Object.keys(tally)).toEqual(
    expect.arrayContaining([
      'planned',
      'rejected',
      'node-memory',
      'node-vcores',
      'user-limit',
      'am-limit'
    ])
  );
});

for (const description of [describeEmr(), DATAPROC_YAML]) {
  const cluster = readCluster(description).cluster as Cluster;
  test(`it agrees on a profile of ${cluster.platform}`, async () => {
    const workers = cluster.workers.map(worker => {
      const { memoryMb, vcores } = getYarnShare(worker, cluster.platform);
      return { ...worker, yarnMemoryMb: memoryMb, yarnVcores: vcores };
    });
    const only = { ...cluster, workers, queue: { ...cluster.queue!, name: 'ours' } };
    const lines: string[] = [];
    const { tally } = await sweep(7, 30, line => lines.push(line), undefined, only);
    expect([lines, tally.planned > 5]).toEqual([[], true]);
  });
}

test('the sweep catches a model that takes overhead for 7%', async () => {
  const lines: string[] = [];
  const factor = { 'spark.executor.memoryOverheadFactor': '0.07' };
  await sweep(7, 40, line => lines.push(line), {
    plan,
    predict: (cluster, ...rest) =>
      predict({ ...cluster, sparkDefaults: { ...factor, ...cluster.sparkDefaults } }, ...rest)
  });
  expect(lines).toContainEqual(expect.stringContaining('disagrees on container sizes'));
});

test("plans made from the ResourceManager's own replies are granted, under any queue tree", async () => {
  const lines: string[] = [];
  const { judged, tally } = await endToEnd(7, 80, line => lines.push(line));
  expect([lines, judged]).toEqual([[], 80]);
  expect(Object.keys(tally)).toEqual(
    expect.arrayContaining(['percent, busy', 'percent', 'absolute, busy', 'fair, busy'])
  );
});

test("that sweep catches a planner that ignores the queue's limits", async () => {
  const { disagreements } = await endToEnd(
    7,
    15,
    () => undefined,
    (cluster, request) =>
      plan(
        {
          ...cluster,
          queue: cluster.queue && {
            name: cluster.queue.name,
            capacityPercent: 100,
            maxAmPercent: 100
          }
        },
        request
      )
  );
  expect(disagreements).toBeGreaterThan(0);
});
