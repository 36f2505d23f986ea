import type { IApplication } from './application';

const RESERVED_MB = 300;
const UNIFIED_FRACTION = 0.6;

/** Spark's unified memory model. The JVM reports a little less than its heap, so real figures are slightly lower. */
export function heapRegions({ executor, conf }: IApplication): {
  reservedMb: number;
  unifiedMb: number;
  userMb: number;
} {
  const usableMb = executor.heapMb - RESERVED_MB;
  const stated = Number(conf.text('spark.memory.fraction'));
  const unifiedMb = Math.floor(usableMb * (stated > 0 && stated <= 1 ? stated : UNIFIED_FRACTION));
  return { reservedMb: RESERVED_MB, unifiedMb, userMb: usableMb - unifiedMb };
}
