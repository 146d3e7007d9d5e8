/** What stands behind a pool once it is used: its scheduler, and what it knows of its integrands. */
import { checkOptions, outOfRange, wrongType } from "../../lib/numeric/arguments.ts";
import type { Run } from "../../lib/quadrature/engine/run.ts";
import { Region } from "../../lib/quadrature/forms/region.ts";
import type { Result } from "../../lib/quadrature/engine/types.ts";
import { type ProductPlan, ProductTotal } from "../../lib/rules/product.ts";
import type { Setup, Transport } from "../jobs/job.ts";
import type { AdaptiveProblem } from "../jobs/problem.ts";
import { Recent } from "../jobs/recent.ts";
import { type FunctionText, isIntegrand, load, type Reference, unwrap } from "../jobs/reference.ts";
import { Call, type Callee, closedUnderWay, type Interruptions } from "../scheduling/call.ts";
import { Scheduler } from "../scheduling/scheduler.ts";
import { Trial } from "../scheduling/trial.ts";
import { driveRounds } from "./rounds.ts";
import { driveSweep, type Sweep } from "./sweep.ts";

/** The parser is loaded when it is first needed. */
let reader: Promise<typeof import("../jobs/self_contained.ts")> | undefined;

const untimed = (): Callee["timing"] => ({ ms: 0, points: 0 });

export class Dispatcher {
  readonly scheduler: Scheduler | undefined;
  isClosed = false;
  private readonly timings = new Recent<Callee["timing"]>();
  private readonly trialsByText = new Recent<Trial>();
  /** Functions with one text may differ in what they call `besselJ`, so each has its own. */
  private readonly trialsByFunction = new WeakMap<object, Trial>();

  constructor(transport: Transport | undefined) {
    this.scheduler = transport && new Scheduler(transport);
  }

  adapt(f: unknown, problem: AdaptiveProblem, run: Run): Promise<void> {
    const { deadline, settings: { params, signal } } = run;
    return this.withCall(
      f,
      { problem, params },
      { signal, deadline },
      (call) => driveRounds(call, run),
    );
  }

  sweep(f: unknown, sweep: Sweep): Promise<Result[]> {
    const { problem, deadline, settings: { signal } } = sweep;
    const drive = (call: Call) =>
      driveSweep(call, sweep, (alone, run) => this.adapt(f, alone, run));
    return this.withCall(f, { problem, params: undefined }, { signal, deadline }, drive);
  }

  product(f: unknown, plan: ProductPlan<unknown>): Promise<number> {
    const problem = { form: "product", rules: plan.grid.axes } as const;
    return this.withCall(
      f,
      { problem, params: plan.params },
      plan,
      (call) => sumProduct(call, plan),
    );
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.scheduler?.close(closedUnderWay);
  }

  private async withCall<T>(
    f: unknown,
    setup: Omit<Setup, "integrand">,
    interruptions: Interruptions,
    drive: (call: Call) => Promise<T>,
  ): Promise<T> {
    const [integrand, callee] = await this.identify(f);
    const call = new Call(this, { integrand, ...setup }, callee, interruptions);
    try {
      return await drive(call);
    } finally {
      call.end();
    }
  }

  private async identify(f: unknown, label = "f"): Promise<[Reference, Callee, FunctionText?]> {
    if (f instanceof Region) return await this.identifyRegion(f);
    const kind = this.scheduler?.transport.kind;
    if (kind === "endpoints" || !isIntegrand(f)) {
      const named = checkNamed(f, label, kind === "endpoints");
      const timing = this.timings.get(JSON.stringify(named), untimed);
      return [named, kind ? { timing } : { local: await load(named), timing: untimed() }];
    }
    // A pool in place sends nothing, and its closures differ though their text does not.
    if (!kind) return [{ kind: "registered", name: "" }, { local: f, timing: untimed() }];
    const [plain, wrapper] = unwrap(f);
    const source = (await (reader ??= import("../jobs/self_contained.ts"))).selfContained(plain);
    const { expression, library, usesHost } = source;
    return [{ kind: "source", expression, library, ...wrapper }, {
      local: usesHost ? undefined : f,
      onTrial: { trial: this.trialOf(plain, source), f },
      timing: this.timings.get(wrapper.tree ? `compiled ${expression}` : expression, untimed),
    }, source];
  }

  private async identifyRegion(region: Region): Promise<[Reference, Callee]> {
    const [lower, upper] = [region.lower, region.upper].map((limits) =>
      limits.map((limit) => typeof limit === "number" ? limit : null)
    );
    const labels = Object.entries({ lower, upper }).flatMap(([name, limits]) =>
      limits.flatMap((limit, axis) => limit === null ? `${name}[${axis}]` : [])
    );
    const known = await Promise.all(
      region.parts.map((part, i) => this.identify(part, labels[i - 1])),
    );
    const reference: Reference = {
      kind: "region",
      parts: known.map(([part]) => part),
      lower,
      upper,
    };
    const whole = (pick: (callee: Callee) => unknown): Region | undefined => {
      const parts = known.map(([, callee]) => pick(callee));
      return parts.includes(undefined) ? undefined : Region.from(parts, reference);
    };
    const sources = known.flatMap(([, , source]) => source ?? []);
    const trial = new Trial({
      globals: sources.flatMap(({ globals }) => globals),
      library: sources.flatMap(({ library }) => library),
    });
    const f = whole(({ onTrial }) => onTrial?.f);
    const timing = this.scheduler
      ? this.timings.get(JSON.stringify(reference), untimed)
      : untimed();
    return [reference, { local: whole(({ local }) => local), onTrial: f && { trial, f }, timing }];
  }

  private trialOf(f: object, source: FunctionText): Trial {
    const open = () => new Trial(source), { trialsByFunction } = this;
    if (source.library.length === 0) return this.trialsByText.get(source.expression, open);
    if (!trialsByFunction.has(f)) trialsByFunction.set(f, open());
    return trialsByFunction.get(f)!;
  }
}

function checkNamed(f: unknown, label: string, overHttp: boolean): Reference {
  const { module, name } = Object(f) as { module?: unknown; name?: unknown };
  if (
    typeof f !== "object" || f === null || isIntegrand(f) || (module === undefined) !== overHttp
  ) {
    const allowed = overHttp
      ? `{ name }, ${
        label === "f" ? "an integrand" : "a function"
      } that the endpoints have registered`
      : "a function, vectorized(function) or { module, name }";
    throw wrongType(label, f, allowed);
  }
  checkOptions(f, ["module", "name"]);
  if (typeof name !== "string") throw wrongType(`${label}.name`, name, "a string");
  if (overHttp) return { kind: "registered", name };
  const isText = typeof module === "string" || module instanceof URL;
  if (isText && URL.canParse(module)) return { kind: "module", module: `${module}`, name };
  const refuse = isText ? outOfRange : wrongType;
  throw refuse(
    `${label}.module`,
    module,
    'a whole URL, such as new URL("./f.ts", import.meta.url)',
  );
}

/** Blocks come back in any order, and are added in theirs. Each has a sum and its rounding error. */
async function sumProduct(call: Call, plan: ProductPlan<unknown>): Promise<number> {
  const total = new ProductTotal(plan), early = new Map<number, Float64Array>();
  const failure = await call.share({
    length: plan.grid.blocks,
    points: plan.grid.blockSize,
    job: (first, end) => ({ kind: "blocks", first, end }),
    isWhole: ({ done, values, unfinished }) => values.length === 2 * done && !unfinished,
    take(first, { done, values }) {
      if (done > 0) early.set(first, values);
      for (let sums; (sums = early.get(total.next));) {
        early.delete(total.next);
        total.add(sums);
      }
    },
  });
  if (failure) throw failure.error;
  if (!total.done) throw plan.signal!.reason;
  return total.value;
}
