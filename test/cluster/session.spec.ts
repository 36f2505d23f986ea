import { expect } from '@playwright/test';
import { test } from './support/withCluster';

const TOO_MANY = {
  numExecutors: 5,
  executorMemory: '3g',
  executorCores: 1,
  conf: { 'spark.own.token': 'hunter2', 'spark.own.note': 'zoë' }
};
const configure = (settings: object) => `%%configure\n${JSON.stringify(settings)}`;

test('too many executors: asked, granted and the reason; then a cell that fits is applied', async ({
  lab,
  cluster
}) => {
  await lab.openNotebook([
    configure({ ...TOO_MANY, executorMemory: '5g' }),
    'print(sorted(globals()))'
  ]);
  await lab.run(0);
  await lab.run(1);
  const names = await lab.run(1);
  await cluster.until(
    () => cluster.apps(),
    ([app]) => app.runningContainers === 3
  );
  await lab.showPanel('Session');
  const before = await lab.cells();
  await expect(async () => {
    await lab.press('Read from Spark');
    await expect(lab.panel).toContainText('Asked for 5 executors, has 2. A node holds only 1.', {
      timeout: 5000
    });
  }).toPass();
  await expect(lab.panel.getByRole('row', { name: /^Executors/ })).toContainText(/5≠\s2$/);
  await expect(lab.panel).toContainText((await cluster.apps())[0].id);
  await lab.unfold('All Spark properties');
  await lab.panel.getByLabel('Search').fill('spark.own');
  await expect(lab.panel.locator('dl')).toHaveText('spark.own.notezoëspark.own.token********');

  expect(await lab.cells()).toEqual(before);
  expect((await lab.run(1)).split('"text"').at(-1)).toBe(names.split('"text"').at(-1));
  expect((await lab.cells())[1].execution_count).toBe(before[1].execution_count! + 1);

  await lab.press('Ask for 2');
  await lab.press('Apply now');
  await lab.answer('Restart');
  await expect(lab.panel.getByRole('progressbar')).toBeVisible();
  await expect(lab.panel).toContainText('It has all 2 executors');
  await expect(lab.panel.getByRole('progressbar')).toHaveCount(0);
});

test('a Scala session is read too, and one that Livy has dropped is told apart', async ({
  lab,
  cluster
}) => {
  await lab.openNotebook(
    [
      configure({ ...TOO_MANY, numExecutors: 1 }),
      'spark.conf.set("spark.sql.shuffle.partitions", "7")',
      '1 + 1'
    ],
    'sparkkernel'
  );
  await lab.run(0);
  await lab.run(1);
  await lab.showPanel('Session');
  await lab.press('Read from Spark');
  await expect(lab.panel.getByRole('row', { name: /^Partitions/ })).toContainText(/200≠\s7$/);

  const {
    sessions: [{ id }]
  } = await cluster.call('/sessions');
  const statements = await Promise.all(
    [0, 1, 2].map(n => cluster.call(`/sessions/${id}/statements/${n}`))
  );
  const printed = statements
    .map(each => each.output.data['text/plain'])
    .find(text => text.startsWith('spark-sizing:'));
  expect(printed).toMatch(/^spark-sizing:\S+$/);
  expect(atob(printed.split(':')[1])).toContain('spark.own.token\0********\0');

  await cluster.endSessions();
  await lab.press('Read from Spark');
  await expect(lab.panel).toContainText('Livy has dropped it');
});
