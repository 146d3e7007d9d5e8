/** The form of an integral whose integrand and value are logarithms. */
import { outOfRange } from "../../numeric/arguments.ts";
import type { Form } from "../engine/form.ts";
import { MachineKind, type Outcome } from "../engine/machine.ts";
import { OPTION_NAMES, Settings } from "../engine/settings.ts";
import type { Result } from "../engine/types.ts";
import { LogIntegral } from "../methods/log/machine.ts";
import { SCALAR } from "./line.ts";
import { machineFor } from "./methods.ts";

/** A weight may be negative, and any other belongs in `logF`. */
const OPTIONS = OPTION_NAMES.filter((name) => name !== "weight");
const LOG_INTEGRAL = new MachineKind(() => new LogIntegral(machineFor));

export const LOG: Form<Result> = {
  ...SCALAR,
  check(options, a, b): Settings {
    const settings = new Settings(1, a, b, options, OPTIONS);
    if (settings.sign > 0) return settings;
    throw outOfRange("b", b, `at least a (${a}), since a negative integral has no logarithm`);
  },
  machine: () => LOG_INTEGRAL,
  result(outcomes: readonly Outcome[], settings, evaluations): Result {
    const result = SCALAR.result(outcomes, settings, evaluations);
    return settings.lower < settings.upper ? result : { ...result, value: -Infinity };
  },
};
