import { expect } from '@playwright/test';
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { plan, writeSettings } from '../../src/core';
import { test } from './support/withCluster';

const JOB = `
import json, os, sys
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
seen = [spark.conf.get(key) for key in ("spark.own.note", "spark.executor.memory")]
with open(sys.argv[1] + ".part", "w") as out:
    json.dump([*seen, spark.range(10).count()], out)
os.rename(sys.argv[1] + ".part", sys.argv[1])
`;

for (const format of ['spark-submit', 'livy-curl'] as const) {
  test(`the ${format} form starts a job, whose values are still text`, async ({ cluster }) => {
    const note = 'it\'s "$(echo run)" `echo run`\nand more';
    const { settings } = plan(cluster.profile, { properties: { 'spark.own.note': note } });
    const [file, result] = [`${cluster.home}/job.py`, `${cluster.home}/${format}.json`];
    writeFileSync(file, JOB);
    const PATH = `${cluster.environment.SPARK_HOME}/bin:${process.env.PATH}`;
    await promisify(execFile)(
      'bash',
      ['-c', writeSettings(format, settings, { file, args: [result], url: cluster.livy })],
      {
        env: { ...process.env, ...cluster.environment, PATH, no_proxy: '127.0.0.1' }
      }
    );
    await expect.poll(() => existsSync(result)).toBe(true);
    expect(JSON.parse(readFileSync(result, 'utf8'))).toEqual([note, settings.executorMemory, 10]);
    await expect.poll(() => cluster.apps()).toEqual([]);
  });
}
