/** Rules over work that is done again, in one plan or across several. */
import { BYTES_IN_MB } from '../sizes';
import { trans } from '../words';
import { type IFinding, type ISizing } from './finding';
import { bytesOf, chainOf, shown, sourceOf, wayUp, withoutIds } from './planFacts';
import { type IPlanNode } from './planTree';
import { bearableBroadcastMb, snippets } from './remedies';

const LEAST_WORTH_CACHING_BYTES = 10 * BYTES_IN_MB;

interface ISeen {
  node: IPlanNode;
  plan: number;
}

/** The operators that share a key with another, a group for each key. */
function repeats(all: ISeen[], keyOf: (node: IPlanNode) => string | undefined): ISeen[][] {
  const groups = new Map<string, ISeen[]>();
  for (const seen of all) {
    const key = keyOf(seen.node);
    if (key !== undefined) {
      groups.set(key, groups.get(key) ?? []);
      groups.get(key)?.push(seen);
    }
  }
  return [...groups.values()].filter(group => group.length > 1);
}

export function repeatedScans(all: ISeen[]): (ISeen & { found: IFinding })[] {
  return repeats(all, node =>
    (node.bytes ?? Infinity) >= LEAST_WORTH_CACHING_BYTES ? sourceOf(node)?.key : undefined
  )
    .filter(group => group.length > 2 || group[0].plan === group[1].plan)
    .map(group => ({
      ...group[0],
      found: {
        code: 'repeated-scan',
        severity: 'mild',
        title: trans.__('The same data is read again and again.'),
        explanation: trans.__('Cache it, if it fits in the executors.'),
        evidence: trans.__(
          '%1 scans of %2.',
          group.length,
          shown(sourceOf(group[0].node)?.label ?? '')
        ),
        remedies: snippets('cache')
      }
    }));
}

export function repeatedShuffles(all: ISeen[], sizing: ISizing): (ISeen & { found: IFinding })[] {
  const keyOf = (node: IPlanNode): string | undefined => {
    const columns =
      node.name === 'Exchange'
        ? /hashpartitioning\((.{1,300}?), \d+\)/.exec(node.text)?.[1]
        : undefined;
    const chain = columns === undefined ? [] : chainOf(node);
    const source = chain.map(sourceOf).at(-1);
    const feedsJoin =
      source &&
      wayUp(node).at(-1)?.name === 'SortMergeJoin' &&
      ![...wayUp(node), ...chain].some(({ name }) => name.endsWith('Aggregate'));
    const isLarge = (): boolean =>
      (bytesOf(node) ?? Infinity) > bearableBroadcastMb(sizing) * BYTES_IN_MB;
    return feedsJoin && isLarge() ? `${source.key} ${withoutIds(columns ?? '')}` : undefined;
  };
  return repeats(all, keyOf)
    .filter(group => new Set(group.map(({ node }) => wayUp(node).at(-1))).size > 1)
    .map(group => ({
      ...group[0],
      found: {
        code: 'repeated-shuffle-join',
        severity: 'moderate',
        title: trans.__('The same large table is shuffled for one join after another.'),
        explanation: trans.__(
          'Store it bucketed and sorted by the key, and those joins skip the shuffle.'
        ),
        evidence: trans.__(
          '%1 shuffles of %2.',
          group.length,
          shown(chainOf(group[0].node).map(sourceOf).at(-1)?.label ?? '')
        ),
        remedies: snippets('bucket')
      }
    }));
}
