/** The options and the methods of a pool, and the options of a handler. */
import type { Complex } from "../../lib/numeric/complex.ts";
import type { Vectorized } from "../../lib/numeric/integrand.ts";
import type {
  CubatureLimit,
  CubatureOptions,
  VectorBoxIntegrand,
} from "../../lib/quadrature/engine/box_types.ts";
import type {
  CommonOptions,
  ComplexProgress,
  ComplexResult,
  Integrand,
  Options,
  Result,
  VectorIntegrand,
  VectorProgress,
  VectorResult,
} from "../../lib/quadrature/engine/types.ts";
import type { ProductIntegrand } from "../../lib/rules/grid.ts";
import type { ProductOptions, RuleLike } from "../../lib/rules/product.ts";

/**
 * An integrand that is given by its name: an export of a `module`, which may import what it likes,
 * or on a pool with `endpoints` one that {@linkcode createHandler} has registered.
 *
 * @example
 * ```ts
 * import { createPool, type NamedIntegrand } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * // Usually the module is a file: new URL("./model.ts", import.meta.url)
 * const module = "data:text/javascript,export const square = (x) => x * x";
 * const square: NamedIntegrand = { module, name: "square" };
 * await using pool = createPool();
 * assertAlmostEquals((await pool.integrate(square, 0, 3)).value, 9, 1e-14);
 * ```
 */
export interface NamedIntegrand {
  /** The whole URL of the module. A pool with endpoints takes none. */
  module?: string | URL;
  /** The name of the export, or the registered name. */
  name: string;
}

/**
 * Where a pool sends its jobs: the URL of a handler, or a function that answers a request.
 *
 * @example
 * ```ts
 * import { createHandler, createPool, type Endpoint } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const endpoint: Endpoint = createHandler({ integrands: { sine: Math.sin } });
 * await using pool = createPool({ endpoints: [endpoint] });
 * assertAlmostEquals((await pool.integrate({ name: "sine" }, 0, Math.PI)).value, 2, 1e-14);
 * ```
 */
export type Endpoint = string | URL | ((request: Request) => Response | Promise<Response>);

/**
 * The options of {@linkcode createPool}: either `workers`, or `endpoints` and what goes with them.
 *
 * @example
 * ```ts
 * import { createPool, type PoolOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const inPlace: PoolOptions = { workers: 0 };
 * assertEquals(createPool(inPlace).workers, 0);
 * ```
 */
export interface PoolOptions {
  /** How many threads, up to 1024. Default: the cores. With 0, the work is done in place. */
  workers?: number;
  /** Each entry has one request at a time, so list an endpoint as often as it should have more. */
  endpoints?: readonly Endpoint[];
  /** Sent with each request. */
  headers?: Headers | Readonly<Record<string, string>>;
  /** The milliseconds after which a request is given up and its job retried. Default: 30,000. */
  timeout?: number;
}

/**
 * How far a sweep has come, as `onProgress` is told it.
 *
 * @example
 * ```ts
 * import { createPool, type SweepProgress } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * let share = 0;
 * const onProgress = ({ completed, total }: SweepProgress) => share = completed / total;
 * await using pool = createPool({ workers: 0 });
 * await pool.sweep((x, n) => x ** n, 0, 1, [1, 2, 3], { onProgress });
 * assertEquals(share, 1);
 * ```
 */
export interface SweepProgress {
  /** How many integrals are finished. They finish in no fixed order. */
  completed: number;
  /** How many there are. */
  total: number;
  /** The evaluations that the finished ones took. */
  evaluations: number;
}

/**
 * What a sweep adds to any error that ends it once it is under way.
 *
 * @example
 * ```ts
 * import { createPool, type SweepFailure } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * await using pool = createPool({ workers: 0 });
 * const failure = await pool.sweep((x, n) => x ** n, 0, 1, [1, -1]).catch((error) => error);
 * const { index, results }: SweepFailure = failure;
 * assertEquals([index, results[0].status], [1, "converged"]);
 * ```
 */
export interface SweepFailure {
  /** One for each params. Those unfinished are `"aborted"`, or `"limit-reached"` by `timeLimit`. */
  results: Result[];
  /** The first params whose integrand threw, or else whose integral did not converge. */
  index?: number;
}

/**
 * Threads or endpoints that share the work of integrals. Each method takes the arguments of the
 * function of its name and gives the same bits. Calls may overlap.
 *
 * A function is sent to the threads as text, so it may use no variable from outside itself. Its
 * data comes by `params`, which are copied when the call is made.
 *
 * @example
 * ```ts
 * import { createPool, integrate, type Pool } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * await using pool: Pool = createPool();
 * assertEquals(await pool.integrate(Math.log, 0, 1), integrate(Math.log, 0, 1));
 * ```
 */
export interface Pool extends
  // This is AsyncDisposable, in a form that also compiles where the `lib` in use lacks that type.
  Record<SymbolConstructor[keyof SymbolConstructor & "asyncDispose"], () => Promise<void>> {
  /** How many threads it has: 0 if it works in place or over HTTP. */
  readonly workers: number;
  /** As {@linkcode integrate}. */
  integrate<Params = undefined>(
    f: Integrand<Params> | NamedIntegrand,
    a: number,
    b: number,
    options?: Options<Params>,
  ): Promise<Result>;
  /** As {@linkcode integrateVector}. */
  integrateVector<Params = undefined>(
    f: VectorIntegrand<Params> | NamedIntegrand,
    count: number,
    a: number,
    b: number,
    options?: Options<Params, VectorProgress>,
  ): Promise<VectorResult>;
  /** As {@linkcode integrateComplex}. */
  integrateComplex<Params = undefined>(
    f: ((z: Complex, params: Params) => Complex | number) | NamedIntegrand,
    path: ArrayLike<number | Complex>,
    options?: CommonOptions<Params, ComplexProgress>,
  ): Promise<ComplexResult>;
  /** As {@linkcode integrateProduct}. */
  integrateProduct<Params = undefined>(
    f: ProductIntegrand<Params> | NamedIntegrand,
    rules: readonly RuleLike[],
    options?: ProductOptions<Params>,
  ): Promise<number>;
  /** As {@linkcode cubature}. A limit that is a function is given as an integrand is. */
  cubature<Params = undefined>(
    f: ProductIntegrand<Params> | NamedIntegrand,
    lower: ArrayLike<CubatureLimit<Params> | NamedIntegrand>,
    upper: ArrayLike<CubatureLimit<Params> | NamedIntegrand>,
    options?: CubatureOptions<Params>,
  ): Promise<Result>;
  /** As {@linkcode cubatureVector}. */
  cubatureVector<Params = undefined>(
    f: VectorBoxIntegrand<Params> | NamedIntegrand,
    count: number,
    lower: ArrayLike<CubatureLimit<Params> | NamedIntegrand>,
    upper: ArrayLike<CubatureLimit<Params> | NamedIntegrand>,
    options?: CubatureOptions<Params, VectorProgress>,
  ): Promise<VectorResult>;
  /**
   * One integral for each entry of `paramsList`, in its order. The list is read as the sweep goes,
   * and must not change meanwhile. `a` and `b` may each be a list of the same length. `timeLimit` is
   * for the whole sweep. Any error is also a {@linkcode SweepFailure}.
   */
  sweep<Params>(
    f: Integrand<Params> | NamedIntegrand,
    a: number | ArrayLike<number>,
    b: number | ArrayLike<number>,
    paramsList: ArrayLike<Params>,
    options?: Omit<Options<Params, SweepProgress>, "params">,
  ): Promise<Result[]>;
  /** Ends the threads. Calls under way, and later ones, are rejected. */
  close(): Promise<void>;
}

/**
 * The options of {@linkcode createHandler}. `Context` is what the platform passes after a request.
 *
 * @example
 * ```ts
 * import { createHandler, type HandlerOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const options: HandlerOptions = { integrands: { sine: Math.sin }, authorize: () => false };
 * const response = await createHandler(options)(new Request("http://localhost/"));
 * assertEquals(response.status, 403);
 * ```
 */
export interface HandlerOptions<Context extends unknown[] = []> {
  /** The integrands that may run, by name. Their params come from the request, unchecked. */
  integrands: Readonly<
    Record<string, ((...args: never[]) => unknown) | Vectorized<(...args: never[]) => unknown>>
  >;
  /** Asked before a request is read, which is served only on `true`. Without it, all are served. */
  authorize?: (request: Request, ...context: Context) => boolean | Promise<boolean>;
  /** The most evaluations for one request. Default: 4e6. */
  maxEvaluations?: number;
  /** The largest body of a request. Default: 1 MiB. */
  maxBodyBytes?: number;
  /** The origins whose pages may call it, such as `"https://app.example"`, or `"*"` for all. */
  cors?: readonly string[];
}
