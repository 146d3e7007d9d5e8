// What the benchmarks of the pool run, on threads and over HTTP, and how they time it.

/**
 * A peak that takes `terms` cosines a point. Each waits for the last, since the time of independent
 * ones differs by half between the compiler's tiers.
 */
export function costly(x: number, terms: number): number {
  let y = x;
  for (let n = 0; n < terms; n++) y = Math.cos(y);
  return y / (0.01 + x * x);
}

/** The `terms` at which a point of `costly` takes about `ms`. */
export function termsFor(ms: number): number {
  const TRIAL_TERMS = 1e5;
  const trials = Array.from({ length: 30 }, () => {
    const start = performance.now();
    return costly(0.5, TRIAL_TERMS) > 0 ? performance.now() - start : NaN;
  });
  return Math.round(TRIAL_TERMS * ms / Math.min(...trials));
}

export function damped(x: number, { rate, omega }: { rate: number; omega: number }): number {
  return Math.exp(-rate * x) * Math.cos(omega * x);
}

export function dampings(length: number): { rate: number; omega: number }[] {
  return Array.from({ length }, (_, i) => ({ rate: 1 + i / length, omega: 20 * i / length }));
}

function median(values: readonly number[]): number {
  return values.toSorted((x, y) => x - y)[values.length >> 1];
}

/** The median milliseconds of each way to do the same work. They take turns, after a warm-up. */
export async function race(ways: (() => unknown)[], runs: number, warmUps = 2): Promise<number[]> {
  const times = ways.map((): number[] => []), results: unknown[] = [];
  for (let run = -warmUps; run < runs; run++) {
    for (const [i, way] of ways.entries()) {
      const start = performance.now();
      results[i] = await way();
      if (run >= 0) times[i].push(performance.now() - start);
    }
  }
  if (new Set(results.map((result) => JSON.stringify(result))).size > 1) {
    throw new Error("the results differ");
  }
  return times.map(median);
}

export function printRow(name: string, ...cells: string[]): void {
  console.log(name.padEnd(46) + cells.map((cell) => cell.padStart(14)).join(""));
}

export function printSpeedUp(name: string, aloneMs: number, sharedMs: number, ...more: string[]) {
  const times = [aloneMs, sharedMs].map((ms) => `${ms.toFixed(1)} ms`);
  printRow(name, ...times, `${(aloneMs / sharedMs).toFixed(2)}×`, ...more);
}
