// Times GSL (compiled with gcc -O2) and SciPy on formulas in x, where they are installed.
import { isInstalled, output, scipyOutput } from "./peer_programs.ts";

export interface Problem {
  /** Valid in C, and in Python and JavaScript with their math functions in scope. */
  formula: string;
  a: number;
  b: number;
  exact: number;
}

export interface Timing {
  value: number;
  converged: boolean;
  evaluations: number;
  ns: number;
}

function timings(printed: string): Timing[] {
  return printed.trim().split("\n").map((line) => {
    const [value, converged, evaluations, ns] = line.split(" ").map(Number);
    return { value, converged: converged === 1, evaluations, ns };
  });
}

const limit = (x: number): string => `${x}`.replace("Infinity", "INFINITY");

/** QAGS, or QAGIU on an infinite range; or CQUAD, which fails there. */
export function gsl(problems: Problem[], relTol: number, cquad: boolean): Timing[] | undefined {
  if (!isInstalled("gsl-config", "--version") || !isInstalled("gcc", "--version")) return;
  const source = `
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <math.h>
#include <time.h>
${
    problems.map(({ formula }, i) => `double f${i}(double x, void *_) { return ${formula}; }`).join(
      "\n",
    )
  }
long calls;
gsl_integration_workspace *space;
gsl_integration_cquad_workspace *cquadSpace;
double counted(double x, void *f) { calls++; return GSL_FN_EVAL((gsl_function *) f, x); }
double now(void) { struct timespec t; timespec_get(&t, TIME_UTC); return 1e9 * (t.tv_sec % 1000000) + t.tv_nsec; }
int solve(gsl_function *f, double a, double b, double *value) {
  double error;
  if (${+cquad}) return isinf(b) || gsl_integration_cquad(f, a, b, 0, ${relTol}, cquadSpace, value, &error, NULL);
  if (isinf(b)) return gsl_integration_qagiu(f, a, 0, ${relTol}, 1000, space, value, &error);
  return gsl_integration_qags(f, a, b, 0, ${relTol}, 1000, space, value, &error);
}
void report(gsl_function f, double a, double b) {
  double value = NAN, best = INFINITY;
  calls = 0;
  int failed = solve(&(gsl_function) {counted, &f}, a, b, &value);
  for (double end = now() + 1e8, start; (start = now()) < end;) {
    for (int i = 0; i < 50; i++) solve(&f, a, b, &value);
    best = fmin(best, (now() - start) / 50);
  }
  printf("%.17g %d %ld %g\\n", value, !failed, calls, best);
}
int main(void) {
  gsl_set_error_handler_off();
  space = gsl_integration_workspace_alloc(1000);
  cquadSpace = gsl_integration_cquad_workspace_alloc(200);
${problems.map(({ a, b }, i) => `report((gsl_function) {f${i}}, ${a}, ${limit(b)});`).join("\n")}
}`;
  const folder = Deno.makeTempDirSync(), program = `${folder}/peer`;
  try {
    Deno.writeTextFileSync(`${program}.c`, source);
    output("gcc", "-O2", `${program}.c`, "-o", program, "-lgsl", "-lgslcblas", "-lm");
    return timings(output(program));
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** `scipy.integrate.quad`, with the integrand in Python. */
export function scipy(problems: Problem[], relTol: number): Timing[] | undefined {
  const rows = problems.map(({ formula, a, b }) => `(lambda x: ${formula}, ${a}, ${limit(b)})`);
  const script = `
from math import *
from timeit import repeat
from scipy.integrate import quad
INFINITY = inf
for f, a, b in [${rows}]:
    solve = lambda: quad(f, a, b, epsabs=0, epsrel=${relTol}, limit=1000, full_output=1)
    value, _, details, *complaint = solve()
    print(value, int(not complaint), details["neval"], min(repeat(solve, number=20, repeat=20)) / 20 * 1e9)`;
  const printed = scipyOutput(script);
  return printed === undefined ? undefined : timings(printed);
}
