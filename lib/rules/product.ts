/** Sums over a rule and over a product of rules. grid.ts tells how a pool shares out the second. */
import {
  checkFunction,
  checkNumber,
  checkOptions,
  outOfRange,
  wrongType,
} from "../numeric/arguments.ts";
import {
  checkIntegrand,
  notANumber,
  UNFILLED,
  unfilled,
  type Vectorized,
} from "../numeric/integrand.ts";
import { CompensatedSum } from "../numeric/sum.ts";
import {
  type Axis,
  BATCH_SIZE,
  BlockSummer,
  type Grid,
  makeGrid,
  type ProductIntegrand,
  weigh,
} from "./grid.ts";

/**
 * A {@linkcode Rule}, or nodes and weights of your own, in any order.
 *
 * @example
 * ```ts
 * import { applyRule, type RuleLike } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const simpson: RuleLike = { nodes: [0, 3, 6], weights: [1, 4, 1] };
 * assertEquals(applyRule((x) => x * x, simpson), 72);
 * ```
 */
export interface RuleLike {
  /** The points. */
  readonly nodes: ArrayLike<number>;
  /** The weight of each point. */
  readonly weights: ArrayLike<number>;
  /** As in a {@linkcode Rule}. One with an indeterminate center is refused. */
  readonly warnings?: readonly string[];
}

/**
 * How far {@linkcode integrateProduct} has come.
 *
 * @example
 * ```ts
 * import { gaussLegendre, integrateProduct, type ProductProgress } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * let share = 0;
 * const onProgress = ({ evaluations, total }: ProductProgress) => share = evaluations / total;
 * integrateProduct(() => 1, [gaussLegendre(30), gaussLegendre(30)], { onProgress });
 * assertEquals(share, 1);
 * ```
 */
export interface ProductProgress {
  /** The sum over the points done so far. It is no estimate of the integral until the end. */
  value: number;
  /** How many points are done. */
  evaluations: number;
  /** How many points the grid has. */
  total: number;
}

/**
 * The options of {@linkcode integrateProduct}.
 *
 * @example
 * ```ts
 * import { gaussLegendre, integrateProduct, type ProductOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const options: ProductOptions<number> = { params: 3, maxEvaluations: 100 };
 * assertEquals(integrateProduct((_x, height) => height, [gaussLegendre(1)], options), 6);
 * ```
 */
export interface ProductOptions<Params = undefined> {
  /** Handed to the integrand. */
  params?: Params;
  /** A grid of more points is refused at once. Default 1e10. */
  maxEvaluations?: number;
  /** Once it is aborted, the sum stops and its reason is thrown. */
  signal?: AbortSignal;
  /** Called about every hundredth of the grid or million points, whichever is less, and last. */
  onProgress?: (progress: ProductProgress) => void;
}

const MOST_DIMENSIONS = 20;
const DEFAULT_MAX_EVALUATIONS = 1e10;
const FEWEST_REPORTS = 100;
const MOST_BLOCKS_PER_REPORT = 1024;

function checkNumbers(name: string, given: ArrayLike<number>): Float64Array {
  if (given instanceof Float64Array) return given;
  if (typeof given !== "object" || typeof given?.length !== "number") {
    throw wrongType(name, given, "an array of numbers");
  }
  return Float64Array.from(given, (x, i) => checkNumber(`${name}[${i}]`, x));
}

function checkRule(name: string, rule: RuleLike): Axis {
  if (typeof rule !== "object" || rule === null) {
    throw wrongType(name, rule, "an object with nodes and weights, such as gaussLegendre(n)");
  }
  const nodes = checkNumbers(`${name}.nodes`, rule.nodes);
  const weights = checkNumbers(`${name}.weights`, rule.weights);
  if (nodes.length === 0) throw outOfRange(`${name}.nodes.length`, 0, "at least 1");
  if (weights.length !== nodes.length) {
    throw outOfRange(
      `${name}.weights.length`,
      weights.length,
      `that of its nodes (${nodes.length})`,
    );
  }
  if (rule.warnings?.includes("indeterminate-center")) {
    throw new RangeError(
      `${name} has an indeterminate center, whose term is 0 × ∞: use an even n, or normal weights`,
    );
  }
  return { nodes, weights };
}

/** Checked rules and options. Only `grid` and `params` are needed to sum blocks. */
export interface ProductPlan<Params> {
  grid: Grid;
  params: Params;
  signal: AbortSignal | undefined;
  onProgress: ((progress: ProductProgress) => void) | undefined;
}

/** Checks the arguments of a product rule, all but the integrand, and cuts its grid. */
export function planProduct<Params>(
  rules: readonly RuleLike[],
  options: ProductOptions<Params> = {},
): ProductPlan<Params> {
  if (!Array.isArray(rules)) {
    throw wrongType("rules", rules, "an array with a rule for each dimension");
  }
  if (rules.length < 1 || rules.length > MOST_DIMENSIONS) {
    throw outOfRange("rules.length", rules.length, `from 1 to ${MOST_DIMENSIONS}`);
  }
  const grid = makeGrid(Array.from(rules, (rule, d) => checkRule(`rules[${d}]`, rule)));
  checkOptions(options, ["params", "maxEvaluations", "signal", "onProgress"]);
  const { params, maxEvaluations = DEFAULT_MAX_EVALUATIONS, signal, onProgress } = options;
  if (signal !== undefined && typeof signal?.aborted !== "boolean") {
    throw wrongType("signal", signal, "an AbortSignal");
  }
  if (onProgress !== undefined) checkFunction("onProgress", onProgress);
  // Beyond the safe integers, points could not be numbered.
  const most = Math.min(checkNumber("maxEvaluations", maxEvaluations), Number.MAX_SAFE_INTEGER);
  if (grid.points > most) {
    const shape = grid.axes.map((axis) => axis.nodes.length).join(" × ");
    throw new RangeError(
      `the grid has ${grid.points} points (${shape}), but maxEvaluations allows ${most}`,
    );
  }
  return { grid, params: params as Params, signal, onProgress };
}

/** Adds the sums of blocks in order, reports progress, and throws the reason of an aborted signal. */
export class ProductTotal {
  /** The number of the next block to add. */
  next = 0;
  /** Progress is reported after every so many blocks, however they arrive. */
  readonly blocksPerReport: number;
  private readonly plan: ProductPlan<unknown>;
  private readonly sum = new CompensatedSum();

  constructor(plan: ProductPlan<unknown>) {
    this.plan = plan;
    const share = Math.ceil(plan.grid.blocks / FEWEST_REPORTS);
    this.blocksPerReport = Math.min(share, MOST_BLOCKS_PER_REPORT);
    this.throwIfAborted();
  }

  get done(): boolean {
    return this.next === this.plan.grid.blocks;
  }

  get value(): number {
    return this.sum.value;
  }

  /** Takes what `sumBlocks` gave for a run that starts at the block `next`. */
  add(sums: Float64Array): void {
    const { onProgress, grid: { blockSize, points } } = this.plan;
    this.throwIfAborted();
    for (let at = 0; at < sums.length; at += 2) {
      this.sum.add(sums[at]);
      this.sum.add(sums[at + 1]);
      this.next++;
      if (onProgress && (this.next % this.blocksPerReport === 0 || this.done)) {
        const evaluations = Math.min(points, this.next * blockSize);
        onProgress({ value: this.value, evaluations, total: points });
        this.throwIfAborted();
      }
    }
  }

  private throwIfAborted(): void {
    if (this.plan.signal?.aborted) throw this.plan.signal.reason;
  }
}

/** Blocks summed between two looks at the signal and at progress, when there is neither. */
const UNWATCHED_BLOCKS = 1024;

/**
 * The sum of `f` over every combination of the nodes of 1 to 20 rules, each value times the product
 * of their weights. It takes constant memory, and gives no estimate of the error.
 *
 * @example
 * ```ts
 * import { gaussLaguerre, gaussLegendre, integrateProduct } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * // ∫∫ x y² exp(-y) for x from 0 to 1 and y from 0 to ∞
 * const rules = [gaussLegendre(1, { a: 0, b: 1 }), gaussLaguerre(2)];
 * assertAlmostEquals(integrateProduct(([x, y]) => x * y * y, rules), 1, 1e-15);
 * ```
 */
export function integrateProduct<Params = undefined>(
  f: ProductIntegrand<Params>,
  rules: readonly RuleLike[],
  options?: ProductOptions<Params>,
): number {
  checkIntegrand(f);
  const plan = planProduct(rules, options), { grid } = plan;
  const total = new ProductTotal(plan), summer = new BlockSummer(f, grid, plan.params);
  const blocksPerRun = plan.signal || plan.onProgress
    ? Math.min(total.blocksPerReport, BATCH_SIZE / grid.blockSize)
    : UNWATCHED_BLOCKS;
  while (!total.done) {
    total.add(summer.sum(total.next, Math.min(grid.blocks, total.next + blocksPerRun)));
  }
  return total.value;
}

/**
 * The sum of `weights[i] * f(nodes[i])`, with no estimate of the error. A {@linkcode vectorized}
 * integrand is called once, with all the nodes. `options.params` is handed to `f`.
 *
 * @example
 * ```ts
 * import { applyRule, gaussLegendre } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const rule = gaussLegendre(16, { a: 0, b: 1 });
 * assertAlmostEquals(applyRule((x) => 4 / (1 + x * x), rule), Math.PI, 1e-15);
 * ```
 */
export function applyRule<Params = undefined>(
  f:
    | ((x: number, params: Params) => number)
    | Vectorized<(x: Float64Array, out: Float64Array, params: Params) => void>,
  rule: RuleLike,
  options: { params?: Params } = {},
): number {
  checkIntegrand(f);
  const { nodes, weights } = checkRule("rule", rule);
  checkOptions(options, ["params"]);
  const params = options.params as Params, sum = new CompensatedSum();
  if (typeof f === "function") {
    for (let i = 0; i < nodes.length; i++) {
      const value = f(nodes[i], params);
      if (typeof value !== "number") throw notANumber(value, nodes[i]);
      sum.add(weigh(weights[i], value));
    }
    return sum.value;
  }
  // The integrand gets a copy of the nodes, so that it cannot spoil the rule.
  const out = new Float64Array(nodes.length).fill(UNFILLED);
  const returned: unknown = f.vectorized(nodes.slice(), out, params);
  if (returned instanceof Promise) throw notANumber(returned, nodes[0]);
  for (let i = 0; i < nodes.length; i++) {
    if (out[i] === UNFILLED) throw unfilled(`out[${i}]`, nodes[i]);
    sum.add(weigh(weights[i], out[i]));
  }
  return sum.value;
}
