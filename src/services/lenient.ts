/**
 * Fields that may be missing or of another type, as they are from one version to the next.
 * `z.catch` words an error before it drops it, which is too slow for a list of thousands.
 */
import * as z from 'zod/mini';

/** A figure that an older version leaves out, or that YARN gives as -1 before it is known. */
export const figure = z.transform((value: unknown) => {
  const number = typeof value === 'object' ? NaN : Number(value);
  return Number.isFinite(number) ? Math.max(0, number) : 0;
});
export const text = z.transform((value: unknown) => (typeof value === 'string' ? value : ''));
export const maybe = <T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | undefined> =>
  z.catch(z.optional(schema), undefined);
export const maybeText = z.transform((value: unknown) =>
  typeof value === 'string' ? value : undefined
);
export const maybeNumber = z.transform((value: unknown) =>
  typeof value === 'number' ? value : undefined
);
export const flag = z.transform((value: unknown) => value === true);
/** Spark ends a time in `GMT`, which is no part of ISO 8601. */
export const time = z.transform((value: unknown) =>
  typeof value === 'string' ? Date.parse(value.replace('GMT', 'Z')) : undefined
);
