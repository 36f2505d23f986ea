import { expect } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { test } from './support/withCluster';

test('the example goes from a skewed job to a mended one', async ({ lab, cluster }) => {
  const { cells } = JSON.parse(readFileSync('examples/slow-to-mended.ipynb', 'utf8'));
  await lab.openNotebook(
    cells.filter(cell => cell.cell_type === 'code').map(cell => cell.source.join(''))
  );
  await lab.run(0);
  await lab.run(1);
  const [slow] = await cluster.apps();
  await lab.showPanel('Advice');
  await lab.press('Analyse');
  const skew = lab.panel.getByRole('region', { name: 'One task holds up its stage' });
  await expect(skew.getByRole('img', { name: /Slowest/ })).toBeVisible();
  const stagePage = await skew.getByRole('link', { name: 'Spark UI' }).getAttribute('href');
  expect(await (await fetch(stagePage!)).text()).toContain('Details for Stage');

  await lab.press('Let Spark split it');
  await expect(skew).toContainText('Updated the cell');
  await lab.run(0);
  await lab.run(1);
  await expect(async () => {
    await lab.press('Refresh');
    await lab.panel.getByLabel('Compare with').selectOption(slow.id, { timeout: 3000 });
  }).toPass();
  await lab.press('Analyse');
  await expect(lab.panel).toContainText('spark.sql.adaptive.enabledfalse → true');
  await expect(lab.panel.getByRole('row', { name: /^Core-hours 0\.\d+ 0\.\d+/ })).toBeVisible();
  await expect(skew).toHaveCount(0);
});
