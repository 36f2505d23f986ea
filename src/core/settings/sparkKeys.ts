import { distance } from 'fastest-levenshtein';

const under = (prefix: string, names: string): string[] =>
  names.split(' ').map(name => `spark.${prefix}${name}`);

const MEMORY_OF_ROLE = 'memory memoryOverhead minMemoryOverhead';

/** Sizes that are whole MiB to Spark. */
export const MEMORY_KEYS = [
  ...under('executor.', `${MEMORY_OF_ROLE} pyspark.memory`),
  ...under('driver.', MEMORY_OF_ROLE),
  ...under('yarn.', 'am.memory am.memoryOverhead executor.memoryOverhead driver.memoryOverhead'),
  'spark.memory.offHeap.size'
];

export const WHOLE_NUMBER_KEYS = [
  ...under('', 'executor.cores executor.instances driver.cores yarn.am.cores task.cpus'),
  ...under('', 'sql.shuffle.partitions default.parallelism'),
  ...under('dynamicAllocation.', 'minExecutors maxExecutors initialExecutors')
];

export const FLAG_KEYS = [
  ...under('dynamicAllocation.', 'enabled shuffleTracking.enabled'),
  ...under('', 'memory.offHeap.enabled shuffle.service.enabled sql.adaptive.enabled')
];

/** Ignored since Spark 1.6, unless `spark.memory.useLegacyMode` is on, which Spark 3 removed. */
export const LEGACY_MEMORY_KEYS = [
  ...under('storage.', 'memoryFraction safetyFraction unrollFraction'),
  ...under('shuffle.', 'memoryFraction safetyFraction')
];

/** The properties that bear on sizing or on our advice. */
export const SIZING_KEYS = [
  ...MEMORY_KEYS,
  ...WHOLE_NUMBER_KEYS,
  ...FLAG_KEYS,
  ...under('', 'executor.memoryOverheadFactor driver.memoryOverheadFactor'),
  ...under('', 'memory.fraction memory.storageFraction yarn.queue driver.maxResultSize'),
  ...under('sql.', 'autoBroadcastJoinThreshold broadcastTimeout files.maxPartitionBytes')
];

/** Spark has a thousand more, and takes any key: only a near miss of one of these is called a slip. */
const WELL_KNOWN = [
  ...SIZING_KEYS,
  ...LEGACY_MEMORY_KEYS,
  ...under('', 'serializer kryoserializer.buffer.max jars.packages network.timeout speculation'),
  ...under('', 'driver.extraJavaOptions executor.extraJavaOptions executor.heartbeatInterval'),
  ...under('sql.adaptive.', 'skewJoin.enabled coalescePartitions.enabled'),
  'spark.dynamicAllocation.executorIdleTimeout',
  // Real keys that lie close to one of the above.
  ...under('', 'shuffle.service.db.enabled kryoserializer.buffer.mb kryoserializer.buffer.max.mb')
];

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

/** Gives the known name that a name is a misspelling of: two letters off at most, one if it is short. */
export function spellChecker(known: string[]): (name: string) => string | undefined {
  const names = new Set(known);
  const targets = known.map(name => ({ name, letters: lettersOf(name) }));
  return name => {
    const letters = lettersOf(name);
    const allowed = letters.length > 10 ? 2 : letters.length > 5 ? 1 : 0;
    let best = { name: undefined as string | undefined, off: allowed + 1 };
    for (const target of names.has(name) ? [] : targets) {
      const near = Math.abs(target.letters.length - letters.length) <= allowed;
      const off = near ? distance(letters, target.letters) : Infinity;
      best = off < best.off ? { name: target.name, off } : best;
    }
    return best.name;
  };
}

export const intendedKey = spellChecker(WELL_KNOWN);
