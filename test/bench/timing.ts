export function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

export function msOf(work: () => unknown, runs: number): number {
  return median(
    Array.from({ length: runs }, () => {
      const start = performance.now();
      work();
      return performance.now() - start;
    })
  );
}

export const ms = (value: number) => `${Number(value.toPrecision(3))} ms`;

export function quartiles(values: number[]): string {
  const sorted = [...values].sort((a, b) => a - b);
  return [1, 3].map(n => Math.round(sorted[(n * sorted.length) >> 2])).join('–');
}
