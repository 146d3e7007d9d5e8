/** The horizontal axis of a plot: linear or logarithmic, whichever keeps more of the cuts apart. */

export interface PlotAxis {
  /** How far along the axis `x` lies, from 0 to 1. */
  place(x: number): number;
  /** Candidates for the marks, the most important first. */
  readonly ticks: readonly (readonly [x: number, label: string])[];
  readonly caption: string;
}

/** The share of the axis that stands for all beyond the last finite bound. */
const GUTTER = 0.07;
/** A logarithmic axis is harder to read, so it must keep this many times more cuts apart. */
const LOGARITHMIC_GAIN = 1.25;
/** Cuts count as apart if they fall into different ones of this many cells. */
const CELLS = 100;
const MOST_TICKS = 8;

/** A number in few characters. */
export function brief(x: number, digits: number): string {
  if (Number.isNaN(x)) return "no value";
  const size = Math.abs(x), sign = x < 0 ? "−" : "";
  if (size === Infinity) return `${sign}∞`;
  const rounded = Math.min(Number(size.toPrecision(digits)), Number.MAX_VALUE);
  const isPlain = size === 0 || (size >= 1e-3 && size < 10 ** Math.max(5, digits - 1));
  return sign +
    (isPlain ? `${rounded}` : rounded.toExponential().replace("+", "")).replace("-", "−");
}

/** About `count` multiples of 1, 2 or 5 times a power of ten, which is at least `least`. */
export function roundNumbers(from: number, to: number, count: number, least = 0): number[] {
  const rough = Math.max(to / count - from / count, least, 1e-300);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const first = Math.ceil(from / step);
  return Array.from({ length: count + 1 }, (_, i) => (first + i) * step + 0).filter((x) => x <= to);
}

/** Enough digits to tell apart the marks between two numbers. */
function digitsFor(from: number, to: number): number {
  const ratio = Math.max(Math.abs(from), Math.abs(to)) / (to - from);
  return Math.max(3, Math.min(17, 3 + Math.floor(Math.log10(ratio)) || 0));
}

function linear(from: number, to: number): PlotAxis {
  const digits = digitsFor(from, to), shrink = to - from === Infinity ? 1 / 2 : 1;
  return {
    place: (x) =>
      from === to ? 1 / 2 : (shrink * x - shrink * from) / (shrink * to - shrink * from),
    ticks: roundNumbers(from, to, MOST_TICKS).map((x) => [x, brief(x, digits)]),
    caption: "x",
  };
}

/** Logarithmic in the distance from `pivot` on both sides, and linear up to the nearest cut. */
function logarithmic(cuts: Float64Array, pivot: number): PlotAxis {
  const from = cuts[0], to = cuts[cuts.length - 1];
  const decade = (x: number): number => Math.log10(Math.min(Math.abs(x - pivot), Number.MAX_VALUE));
  const least = cuts.reduce((low, x) => x === pivot ? low : Math.min(low, decade(x)), Infinity);
  const most = Math.max(decade(from), decade(to)), core = Math.max(1 / 2, (most - least) / 10);
  const stretch = (x: number): number => {
    const beyond = decade(x) - least;
    return Math.sign(x - pivot) * (beyond < 0 ? core * 10 ** beyond : core + beyond);
  };
  const [start, end] = [from, to].map(stretch), sides = from < pivot && pivot < to ? 2 : 1;
  const name = brief(pivot, 8), ticks: [number, string][] = [[pivot, name]];
  for (const exponent of roundNumbers(least, most, MOST_TICKS / sides, 1)) {
    for (const distance of [-(10 ** exponent), 10 ** exponent]) {
      const shifted = `${name} ${distance < 0 ? "−" : "+"} ${brief(Math.abs(distance), 1)}`;
      ticks.push([pivot + distance, pivot === 0 ? brief(distance, 1) : shifted]);
    }
  }
  return {
    place: (x) => (stretch(x) - start) / (end - start),
    ticks: ticks.filter(([x], i) => x >= from && x <= to && (i === 0 || x !== pivot)),
    caption: `x, on a logarithmic scale${pivot === 0 ? "" : ` of the distance from ${name}`}`,
  };
}

/** The axis for segments with these `bounds`, which are ascending. */
export function axisFor(bounds: Float64Array): PlotAxis {
  const lower = bounds[0], upper = bounds[bounds.length - 1];
  const finite = bounds.filter((x, i) => Number.isFinite(x) && x !== bounds[i - 1]);
  const cuts = finite.length > 0 ? finite : Float64Array.of(0);
  const from = cuts[0], to = cuts[cuts.length - 1];
  const cellsOf = ({ place }: PlotAxis): number =>
    new Set(cuts.map((x) => Math.round(CELLS * place(x)))).size;
  let best = linear(from, to), mostCells = LOGARITHMIC_GAIN * cellsOf(best);
  for (const pivot of from < to ? new Set([0, lower, upper].filter(Number.isFinite)) : []) {
    const candidate = logarithmic(cuts, pivot), cells = cellsOf(candidate);
    if (cells > mostCells) [best, mostCells] = [candidate, LOGARITHMIC_GAIN * cells];
  }
  const start = lower === -Infinity ? GUTTER : 0, end = upper === Infinity ? 1 - GUTTER : 1;
  const digits = digitsFor(from, to), inner = best.place;
  return {
    place: (x) => x <= lower ? 0 : x >= upper ? 1 : start + (end - start) * inner(x),
    ticks: [[lower, brief(lower, digits)], [upper, brief(upper, digits)], ...best.ticks],
    caption: best.caption,
  };
}
