// GSL's integrators on JavaScript integrands, through the shared library. For counting, not timing.

/** The value if the solver claims to have met the tolerance. */
export type Solver = (
  f: (x: number) => number,
  a: number,
  b: number,
  relTol: number,
) => number | undefined;

const QAGS_SEGMENTS = 1000n, CQUAD_SEGMENTS = 200n;
const TAIL = ["f64", "f64", "usize", "pointer", "buffer", "buffer"] as const;
const SYMBOLS = {
  gsl_set_error_handler_off: { parameters: [], result: "pointer" },
  gsl_integration_workspace_alloc: { parameters: ["usize"], result: "pointer" },
  gsl_integration_cquad_workspace_alloc: { parameters: ["usize"], result: "pointer" },
  gsl_integration_qags: { parameters: ["buffer", "f64", "f64", ...TAIL], result: "i32" },
  gsl_integration_qagi: { parameters: ["buffer", ...TAIL], result: "i32" },
  gsl_integration_qagiu: { parameters: ["buffer", "f64", ...TAIL], result: "i32" },
  gsl_integration_qagil: { parameters: ["buffer", "f64", ...TAIL], result: "i32" },
  gsl_integration_cquad: {
    parameters: ["buffer", "f64", "f64", "f64", "f64", "pointer", "buffer", "buffer", "pointer"],
    result: "i32",
  },
} as const;

/** QAGS (QAGI on infinite ranges) and CQUAD, or nothing where GSL is not installed. */
export function gslSolvers(): Record<string, Solver> {
  let gsl: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
  try {
    gsl = Deno.dlopen(Deno.build.os === "darwin" ? "libgsl.dylib" : "libgsl.so", SYMBOLS).symbols;
  } catch {
    console.log("GSL is not installed");
    return {};
  }
  gsl.gsl_set_error_handler_off();
  const space = gsl.gsl_integration_workspace_alloc(QAGS_SEGMENTS);
  const cquadSpace = gsl.gsl_integration_cquad_workspace_alloc(CQUAD_SEGMENTS);
  let integrand: (x: number) => number;
  const signature = { parameters: ["f64", "pointer"], result: "f64" } as const;
  const callback = new Deno.UnsafeCallback(signature, (x) => integrand(x));
  const f = BigUint64Array.of(Deno.UnsafePointer.value(callback.pointer), 0n);
  const value = new Float64Array(1), error = new Float64Array(1);

  const solver =
    (run: (a: number, b: number, relTol: number) => number): Solver => (given, a, b, relTol) => {
      integrand = given;
      const isMet = run(Math.min(a, b), Math.max(a, b), relTol) === 0 &&
        error[0] <= relTol * Math.abs(value[0]) && Number.isFinite(value[0]);
      return isMet ? Math.sign(b - a) * value[0] : undefined;
    };
  return {
    QAGS: solver((a, b, relTol) => {
      const tail = [0, relTol, QAGS_SEGMENTS, space, value, error] as const;
      if (a === -Infinity && b === Infinity) return gsl.gsl_integration_qagi(f, ...tail);
      if (a === -Infinity) return gsl.gsl_integration_qagil(f, b, ...tail);
      if (b === Infinity) return gsl.gsl_integration_qagiu(f, a, ...tail);
      return gsl.gsl_integration_qags(f, a, b, ...tail);
    }),
    CQUAD: solver((a, b, relTol) =>
      gsl.gsl_integration_cquad(f, a, b, 0, relTol, cquadSpace, value, error, null)
    ),
  };
}
