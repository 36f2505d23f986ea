import { defineConfig } from '@playwright/test';

// Real Spark takes half a minute to start on two cores.
const cluster = {
  name: 'cluster',
  testDir: 'test/cluster',
  timeout: 900_000,
  expect: { timeout: 120_000 }
};
const EXAMPLES = 'examples.spec.ts';

export default defineConfig({
  projects: [
    { ...cluster, testIgnore: EXAMPLES, workers: 2 },
    // The third worker runs the rest, in the time that the other two spend waiting for Spark.
    { name: 'browser', testDir: 'test/browser' },
    { ...cluster, testMatch: EXAMPLES }
  ],
  workers: 3,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  forbidOnly: true,
  reporter: 'list',
  use: {
    viewport: { width: 1280, height: 900 },
    actionTimeout: 30_000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: process.env.CHROMIUM || undefined,
      // Users have scrollbars, which take 15 px of a narrow sidebar.
      ignoreDefaultArgs: ['--hide-scrollbars'],
      args: ['--disable-background-networking', '--disable-component-update', '--disable-quic']
    }
  }
});
