/** What stands behind a pool once it is used: its scheduler, and what it knows of its integrands. */
import { checkOptions, outOfRange, wrongType } from "../../lib/numeric/arguments.ts";
import { isVectorized } from "../../lib/numeric/integrand.ts";
import type { Run } from "../../lib/quadrature/engine/run.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import type { Result } from "../../lib/quadrature/engine/types.ts";
import { type ProductPlan, ProductTotal } from "../../lib/rules/product.ts";
import { Acquaintance, Call, closedUnderWay, type Host } from "../scheduling/call.ts";
import type { Reply } from "../jobs/jobs.ts";
import type { AdaptiveProblem, Problem } from "../jobs/problem.ts";
import { Recent } from "../jobs/recent.ts";
import { isIntegrand, load, type Reference, type Source } from "../jobs/reference.ts";
import { Rounds } from "./rounds.ts";
import { type Crew, Scheduler } from "../scheduling/scheduler.ts";
import { Trial } from "../scheduling/trial.ts";
import { sweep } from "./sweep.ts";

export class Engine implements Host {
  readonly scheduler: Scheduler | undefined;
  isClosed = false;
  private readonly acquaintances = new Recent<Acquaintance>();
  private readonly trialsByText = new Recent<Trial>();
  /** Functions with one text may differ in what they call `besselJ`, so each has its own. */
  private readonly trialsByFunction = new WeakMap<object, Trial>();

  constructor(crew: Crew | undefined) {
    this.scheduler = crew && new Scheduler(crew);
  }

  adapt(f: unknown, problem: AdaptiveProblem, params: unknown, run: Run): Promise<void> {
    const drive = (call: Call) => new Rounds(call, run).drive();
    return this.withCall(f, problem, params, run.settings.signal, drive);
  }

  sweep(
    f: unknown,
    problem: AdaptiveProblem,
    paramsList: ArrayLike<unknown>,
    settings: Settings,
  ): Promise<Result[]> {
    const drive = (call: Call) => sweep(call, paramsList, settings);
    return this.withCall(f, problem, undefined, settings.signal, drive);
  }

  product(f: unknown, plan: ProductPlan<unknown>): Promise<number> {
    const problem: Problem = { form: "product", rules: plan.grid.axes };
    return this.withCall(f, problem, plan.params, plan.signal, (call) => sumProduct(call, plan));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.scheduler?.close(closedUnderWay);
  }

  private async withCall<T>(
    f: unknown,
    problem: Problem,
    params: unknown,
    signal: AbortSignal | undefined,
    drive: (call: Call) => Promise<T>,
  ): Promise<T> {
    const kind = this.scheduler?.crew.kind;
    const source = kind === "threads" && isIntegrand(f) ? await sourceOf(f) : undefined;
    const { integrand, local } = identify(f, kind, source);
    const here = kind === undefined && integrand.kind === "module" ? await load(integrand) : local;
    const key = integrand.kind === "source" ? integrand.expression : JSON.stringify(integrand);
    // A pool in place has no use for a past, and its closures differ though their text does not.
    const meet = () => new Acquaintance();
    const known = kind === undefined ? meet() : this.acquaintances.get(key, meet);
    const call = new Call(this, { integrand, problem, params }, here, known, signal);
    call.onTrial = source && { trial: this.trialOf(plain(f), source), f };
    try {
      return await drive(call);
    } finally {
      call.hasEnded = true;
    }
  }

  private trialOf(f: object, source: Source): Trial {
    const open = () => new Trial(source), { trialsByFunction } = this;
    if (source.library.length === 0) return this.trialsByText.get(source.expression, open);
    if (!trialsByFunction.has(f)) trialsByFunction.set(f, open());
    return trialsByFunction.get(f)!;
  }
}

function plain(f: unknown): () => unknown {
  return isVectorized(f) ? f.vectorized : f as () => unknown;
}

let reader: Promise<typeof import("../jobs/self_contained.ts")> | undefined;

/** The parser is loaded when it is first needed. */
async function sourceOf(f: unknown): Promise<Source> {
  return (await (reader ??= import("../jobs/self_contained.ts"))).selfContained(plain(f));
}

interface Identity {
  integrand: Reference;
  /** The integrand itself, if the calling thread may evaluate it. */
  local?: unknown;
}

function identify(f: unknown, crew: Crew["kind"] | undefined, text?: Source): Identity {
  const allowed = crew === "endpoints"
    ? "{ name }, an integrand that the endpoints have registered"
    : "a function, vectorized(function) or { module, name }";
  if (isIntegrand(f) && crew !== "endpoints") {
    return {
      integrand: {
        kind: "source",
        expression: text?.expression ?? "",
        library: text?.library ?? [],
        isVectorized: isVectorized(f),
      },
      local: text?.usesHost ? undefined : f,
    };
  }
  if (typeof f !== "object" || f === null || isIntegrand(f)) throw wrongType("f", f, allowed);
  const { module, name } = f as { module?: unknown; name?: unknown };
  if ((module === undefined) !== (crew === "endpoints")) throw wrongType("f", f, allowed);
  checkOptions(f, ["module", "name"]);
  if (typeof name !== "string") throw wrongType("f.name", name, "a string");
  if (module === undefined) return { integrand: { kind: "registered", name } };
  const isText = typeof module === "string" || module instanceof URL;
  if (!isText || !URL.canParse(module)) {
    const refuse = isText ? outOfRange : wrongType;
    throw refuse("f.module", module, 'a whole URL, such as new URL("./f.ts", import.meta.url)');
  }
  return { integrand: { kind: "module", module: `${module}`, name } };
}

/** Blocks come back in any order, and are added in theirs. */
async function sumProduct(call: Call, plan: ProductPlan<unknown>): Promise<number> {
  const total = new ProductTotal(plan), early = new Map<number, Float64Array>();
  const take = (first: number, { done, values }: Reply): void => {
    if (done > 0) early.set(first, values);
    for (let sums; (sums = early.get(total.next));) {
      early.delete(total.next);
      total.add(sums);
    }
  };
  const failure = await call.share({
    length: plan.grid.blocks,
    points: plan.grid.blockSize,
    job: (first, end) => ({ kind: "blocks", first, end }),
    take,
  });
  if (failure) throw failure.error;
  if (!total.done) throw plan.signal!.reason;
  return total.value;
}
