import * as z from 'zod/mini';
import { isRecord, parseInput } from '../validation';
import { trans } from '../words';

/** The body of Livy's `POST /sessions`. */
export interface ISettings {
  driverMemory?: string;
  driverCores?: number;
  executorMemory?: string;
  executorCores?: number;
  numExecutors?: number;
  queue?: string;
  conf?: Record<string, string>;
  [field: string]: unknown;
}

/** The Spark property that each of Livy's sizing fields sets, and beats. */
export const PROPERTY_OF_FIELD = {
  driverMemory: 'spark.driver.memory',
  driverCores: 'spark.driver.cores',
  executorMemory: 'spark.executor.memory',
  executorCores: 'spark.executor.cores',
  numExecutors: 'spark.executor.instances',
  queue: 'spark.yarn.queue'
} as const;

/** Spark still reads the old name, unless the new one is set anywhere. */
export const OLD_NAME_OF: Partial<Record<string, string>> = {
  'spark.executor.memoryOverhead': 'spark.yarn.executor.memoryOverhead',
  'spark.driver.memoryOverhead': 'spark.yarn.driver.memoryOverhead'
};

const scalar = z.nullish(
  z.union([z.string(), z.number(), z.boolean()], {
    error: () => trans.__('Use text, a number, true or false.')
  })
);

const settingsSchema = z.looseObject({
  ...Object.fromEntries(Object.keys(PROPERTY_OF_FIELD).map(field => [field, scalar])),
  conf: z.nullish(z.record(z.string(), scalar))
});

export function checkSettings(input: unknown): asserts input is ISettings {
  parseInput(settingsSchema, input, 'settings');
}

export function confOf(body: Record<string, unknown>): Record<string, unknown> {
  return isRecord(body.conf) ? body.conf : {};
}

export function isScalar(value: unknown): value is string | number | boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}

/** The Spark properties that Livy makes of a request. */
export function propertiesOf(body: Record<string, unknown>): Record<string, string> {
  const fields = Object.entries(PROPERTY_OF_FIELD).map(
    ([field, key]) => [key, body[field]] as const
  );
  return Object.fromEntries(
    [...Object.entries(confOf(body)), ...fields].flatMap(([key, value]) =>
      isScalar(value) ? [[key, String(value)]] : []
    )
  );
}
