import { expect, test } from '@playwright/test';
import { execFileSync } from 'node:child_process';
import { LocalCluster } from './support/cluster';

const SURVEY = `
import json, pathlib, sys
from scripts.cluster.daemons import processes_of
print(json.dumps([
  {"pid": p.pid, "command": " ".join(p.cmdline()), "listens": [c.laddr.ip for c in p.net_connections() if c.status == "LISTEN"]}
  for p in processes_of(pathlib.Path(sys.argv[1]))
]))`;

test('the cluster listens on loopback alone, and stops with all its containers', async () => {
  const cluster = await LocalCluster.start();
  const survey = () =>
    JSON.parse(String(execFileSync('.venv/bin/python', ['-c', SURVEY, cluster.home])));
  try {
    await cluster.session({ numExecutors: 1 });
    const processes = survey();
    expect(processes.map(each => each.command).join()).toContain('ExecutorBackend');
    const addresses = processes.flatMap(each => each.listens.map(ip => ip.replace('::ffff:', '')));
    expect(new Set(addresses)).toEqual(new Set(['127.0.0.1']));
  } finally {
    await cluster.stop();
  }
  expect(survey()).toEqual([]);
});
