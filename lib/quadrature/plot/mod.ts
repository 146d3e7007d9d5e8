/** Draws a subdivision as SVG. Segments are gathered into columns, so the size has a bound. */
import { checkOptions, wrongType } from "../../numeric/arguments.ts";
import type { Result, Segment, VectorResult } from "../engine/types.ts";
import { axisFor, brief, type PlotAxis, roundNumbers } from "./axis.ts";

const WIDTH = 760, HEIGHT = 450, LEFT = 70, COLUMNS = 660;
const PANEL_HEIGHT = 130, WORK_TOP = 86, ERROR_TOP = 256, AXIS_TOP = ERROR_TOP + PANEL_HEIGHT;
/** However narrow a segment is, it is drawn this many columns wide. */
const LEAST_COLUMNS = 3;
/** Smaller errors than so many decades below the largest are drawn as the least. */
const MOST_DECADES = 20;
const LONGEST_TITLE = 72, CHARACTER_WIDTH = 7;
const INK = "#1f2933", MUTED = "#5f6b7a", GRID = "#e1e5ea", WORK = "#7aa7d1";
/** From Okabe and Ito's palette, which the colour-blind can tell apart. */
const COLORS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#000000"];

/** The largest value in each column; -Infinity where there is none. */
type Columns = Float64Array;

/** Escapes markup, and drops the characters that XML does not allow. */
function escaped(text: string): string {
  const entities: Record<string, string> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot" };
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"']/g, (character) => `&${entities[character] ?? "#39"};`);
}

function label(x: number, y: number, text: string, anchor = "start", style = ""): string {
  const position = `x="${Math.round(x)}" y="${Math.round(y)}" text-anchor="${anchor}"`;
  return `<text ${position}${style}>${escaped(text)}</text>`;
}

function stroke(path: string, color: string, style = ""): string {
  return `<path d="${path}" fill="none" stroke="${color}"${style}/>`;
}

function columnOf(axis: PlotAxis, x: number): number {
  return Math.round(COLUMNS * axis.place(x));
}

function profileOf(
  axis: PlotAxis,
  segments: Segment[],
  valueOf: (segment: Segment) => number,
): Columns {
  const profile = new Float64Array(COLUMNS).fill(-Infinity);
  for (const segment of segments) {
    const from = columnOf(axis, Math.min(segment.a, segment.b)), value = valueOf(segment);
    const to = columnOf(axis, Math.max(segment.a, segment.b));
    const width = Math.max(LEAST_COLUMNS, to - from);
    const first = Math.max(0, Math.min(COLUMNS - width, (from + to - width) >> 1));
    for (let i = first; i < first + width; i++) profile[i] = Math.max(profile[i], value);
  }
  return profile;
}

/** A panel with a vertical scale from `least` to `most`. */
class Chart {
  private readonly top: number;
  private readonly least: number;
  private readonly most: number;

  constructor(top: number, least: number, most: number) {
    this.top = top;
    this.least = least;
    this.most = most;
  }

  frame(heading: string, name: (tick: number) => string): string[] {
    const ticks = roundNumbers(this.least, this.most, 5, 1);
    const lines = ticks.map((tick) => `M${LEFT} ${this.y(tick)}h${COLUMNS}`);
    return [
      label(LEFT, this.top - 10, heading, "start", ` fill="${INK}" font-weight="bold"`),
      stroke(lines.join(""), GRID),
      ...ticks.map((tick) => label(LEFT - 8, this.y(tick) + 4, name(tick), "end")),
    ];
  }

  /** The outline of a profile, from the floor and back to it. */
  outline(profile: Columns): string {
    let y = this.y(-Infinity), path = `M${LEFT} ${y}`;
    profile.forEach((value, column) => {
      if (this.y(value) !== y) path += `H${LEFT + column}V${y = this.y(value)}`;
    });
    return `${path}H${LEFT + COLUMNS}V${this.y(-Infinity)}`;
  }

  /** White lines between the segments, at those of the `cuts` that have room. */
  separators(profile: Columns, cuts: number[]): string {
    const lines = cuts.filter((column, i) =>
      column - cuts[i - 1] > LEAST_COLUMNS && cuts[i + 1] - column > LEAST_COLUMNS
    ).map((column) =>
      `M${LEFT + column} ${this.y(-Infinity)}V${
        this.y(Math.min(profile[column - 1], profile[column]))
      }`
    );
    return lines.length > 0 ? stroke(lines.join(""), "#fff") : "";
  }

  private y(value: number): number {
    const share = Math.max(0, Math.min(1, (value - this.least) / (this.most - this.least)));
    return Math.round(this.top + PANEL_HEIGHT * (1 - share));
  }
}

function drawWork(axis: PlotAxis, leaves: Segment[], cuts: number[]): string[] {
  const narrowness = profileOf(axis, leaves, ({ a, b }) => {
    const share = Math.abs(axis.place(b) - axis.place(a));
    return -Math.log10(Math.max(share, Number.EPSILON));
  });
  const panel = new Chart(WORK_TOP, -1 / 4, Math.max(2, ...narrowness));
  const name = (decades: number): string => brief(10 ** -decades, 1);
  return [
    ...panel.frame("Where the work went: width of each segment, as a share of the axis", name),
    `<path d="${panel.outline(narrowness)}" fill="${WORK}"/>`,
    panel.separators(narrowness, cuts),
  ];
}

/** `shown` are the integrands to draw. Each has leaves of its own, where it was last evaluated. */
function drawErrors(
  axis: PlotAxis,
  segments: Segment[],
  shown: number[],
  cuts: number[],
): string[] {
  const profiles = shown.map((j) => {
    const has = ({ errors }: Segment): boolean => !Number.isNaN(errors[j]);
    const leaves = segments.filter((s) => has(s) && !s.children.some((i) => has(segments[i])));
    return profileOf(axis, leaves, ({ errors }) => Math.log10(errors[j]));
  });
  const all = profiles.flatMap((profile) => [...profile]), decades = all.filter(Number.isFinite);
  const top = decades.length > 0 ? Math.max(...decades) : -16, isUnbounded = all.includes(Infinity);
  const least = Math.floor(Math.max(top - MOST_DECADES, Math.min(top, ...decades))) - 1;
  const most = Math.ceil(isUnbounded ? top + (top - least) / 4 : top);
  const panel = new Chart(ERROR_TOP, least, most);
  const name = (decade: number): string =>
    isUnbounded && decade > top ? "" : decade === 0 ? "1" : `1e${brief(decade, 3)}`;
  const frame = panel.frame("Where the error is left", name);
  if (isUnbounded) frame.push(label(LEFT - 8, ERROR_TOP + 4, "∞", "end"));
  if (profiles.length === 1) {
    const area = `<path d="${panel.outline(profiles[0])}" fill="${COLORS[0]}" opacity="0.8"/>`;
    return [...frame, area, panel.separators(profiles[0], cuts)];
  }
  return frame.concat(profiles.flatMap((profile, i) => [
    stroke(panel.outline(profile), COLORS[i], ' stroke-width="1.5" opacity="0.85"'),
    label(
      LEFT + COLUMNS - 56 * (shown.length - 1 - i),
      ERROR_TOP - 10,
      `f[${shown[i]}]`,
      "end",
      ` fill="${COLORS[i]}" font-weight="bold"`,
    ),
  ]));
}

function drawAxis(axis: PlotAxis, bounds: Float64Array): string[] {
  const taken: [number, number][] = [], labels: string[] = [];
  let marks = `M${LEFT} ${AXIS_TOP}h${COLUMNS}`;
  for (const [x, text] of axis.ticks) {
    const at = LEFT + columnOf(axis, x), half = CHARACTER_WIDTH * (text.length + 1) / 2;
    const center = Math.max(half, Math.min(WIDTH - half, at));
    if (taken.some(([other, room]) => Math.abs(center - other) < half + room)) continue;
    taken.push([center, half]);
    marks += `M${at} ${AXIS_TOP}v5`;
    labels.push(label(center, AXIS_TOP + 19, text, "middle"));
  }
  // A dashed line shows where the scale ends and the stretch to infinity begins.
  const finite = bounds.filter(Number.isFinite);
  const breaks = [0, -1].filter((end) => finite.length > 0 && !Number.isFinite(bounds.at(end)))
    .map((end) => `M${LEFT + columnOf(axis, finite.at(end)!)} ${WORK_TOP}`)
    .map((start) =>
      `${start}v${PANEL_HEIGHT}m0 ${ERROR_TOP - WORK_TOP - PANEL_HEIGHT}V${AXIS_TOP}`
    );
  return [
    stroke(marks, MUTED),
    ...breaks.map((path) => stroke(path, INK, ' stroke-dasharray="3 3"')),
    ...labels,
    label(LEFT + COLUMNS / 2, AXIS_TOP + 44, axis.caption, "middle"),
  ];
}

function drawSegments(segments: Segment[], leaves: Segment[], shown: number[]): string[] {
  const bounds = Float64Array.from(leaves.flatMap(({ a, b }) => [a, b])).sort();
  const axis = axisFor(bounds), cuts = [...new Set(bounds.map((x) => columnOf(axis, x)))];
  return [
    ...drawWork(axis, leaves, cuts),
    ...drawErrors(axis, segments, shown, cuts),
    ...drawAxis(axis, bounds),
  ];
}

/** The integrands that have a colour each: all of them, or the failed and the least accurate. */
function integrandsToShow({ values, errors, statuses }: VectorResult): number[] {
  const badness = (j: number): number =>
    statuses[j] === "converged" ? Math.min(1, errors[j] / Math.abs(values[j]) || 0) : 2;
  return [...values.keys()].sort((i, j) => badness(j) - badness(i)).slice(0, COLORS.length)
    .sort((i, j) => i - j);
}

function summary(result: Result | VectorResult, leaves: number, shown: number): string {
  const counted = (count: number, noun: string): string =>
    `${count} ${noun}${count === 1 ? "" : "s"}`;
  const estimate = "values" in result
    ? counted(result.values.length, "integral") +
      (shown < result.values.length ? `, the worst ${shown} shown` : "")
    : `${brief(result.value, 10)} ± ${brief(result.error, 2)}`;
  const work = `${counted(result.evaluations, "evaluation")} · ${counted(leaves, "segment")}`;
  return `${estimate} · ${result.status} · ${work}`;
}

/**
 * An SVG image of where the work went and where the error is left, for a result that was computed
 * with `segments: true`. The axis is logarithmic where that shows more.
 *
 * @example
 * ```ts
 * import { integrate, plotSegments } from "@quadrille/quadrille";
 * import { assertStringIncludes } from "@std/assert";
 *
 * const result = integrate((x) => Math.exp(-x) / Math.sqrt(x), 0, Infinity, { segments: true });
 * assertStringIncludes(plotSegments(result, { title: "0 < x" }), "<title>0 &lt; x</title>");
 * ```
 */
export function plotSegments(
  result: Result | VectorResult,
  options: { title?: string } = {},
): string {
  if (typeof result !== "object" || result === null) {
    throw wrongType("result", result, "the result of an integration");
  }
  const { segments } = result;
  if (!Array.isArray(segments)) {
    throw wrongType("result.segments", segments, "an array (integrate with `segments: true`)");
  }
  checkOptions(options, ["title"]);
  const { title = "Subdivision of the range" } = options;
  if (typeof title !== "string") throw wrongType("title", title, "a string");
  const heading = title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE - 1)}…` : title;
  const leaves = segments.filter(({ children }) => children.length === 0);
  const shown = "values" in result ? integrandsToShow(result) : [0];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" ` +
    `viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" font-family="sans-serif" font-size="12" ` +
    `fill="${MUTED}">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    label(LEFT, 26, heading, "start", ` fill="${INK}" font-size="16"`),
    label(LEFT, 46, summary(result, leaves.length, shown.length)),
    ...leaves.length > 0 ? drawSegments(segments, leaves, shown) : [],
    "</svg>\n",
  ].filter((part) => part !== "").join("\n");
}
