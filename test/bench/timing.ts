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

/** The median, with the least and the most. */
export function spread(values: number[], unit: string, digits = 3): string {
  const figure = (value: number) => Number(value.toPrecision(digits));
  return `${figure(median(values))} ${unit} (${figure(Math.min(...values))}–${figure(Math.max(...values))})`;
}
