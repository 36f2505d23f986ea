import { parseSparkSize } from '../sizes';
import { entriesOf, type Body } from './entries';
import { allPropertiesOf, fieldFor } from './livy';
import { MEMORY_KEYS } from './sparkKeys';

/** `6g` and `6144m` are the same size. */
export function sameValue(key: string, a: string | undefined, b: string | undefined): boolean {
  const mb = MEMORY_KEYS.includes(key) ? parseSparkSize(a ?? '') : null;
  return a === b || (mb !== null && mb === parseSparkSize(b ?? ''));
}

/** The keys whose values differ, in order. */
export function differingKeys(
  a: Partial<Record<string, string>>,
  b: Partial<Record<string, string>>
): string[] {
  return Object.keys({ ...a, ...b })
    .filter(key => !sameValue(key, a[key], b[key]))
    .sort();
}

/** The settings in which two requests differ, however each spells them. */
export function driftBetween(a: Body, b: Body): string[] {
  const flat = (body: Body): Record<string, string> => ({
    ...Object.fromEntries(
      entriesOf(body).flatMap(({ name, value }) =>
        ['proxyUser', 'ttl', 'idleTimeout'].includes(name) ? [[name, JSON.stringify(value)]] : []
      )
    ),
    ...allPropertiesOf(body)
  });
  return differingKeys(flat(a), flat(b)).map(key => fieldFor(key, '')?.[0] ?? key);
}
