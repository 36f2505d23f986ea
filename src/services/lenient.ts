/** Fields that may be missing or of another type, as they are from one version to the next. */
import * as z from 'zod/mini';

/** A figure that an older version leaves out, or that YARN gives as -1 before it is known. */
export const figure = z.pipe(
  z.catch(z.coerce.number(), 0),
  z.transform(value => Math.max(0, value))
);
export const text = z.catch(z.string(), '');
export const maybe = <T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | undefined> =>
  z.catch(z.optional(schema), undefined);
