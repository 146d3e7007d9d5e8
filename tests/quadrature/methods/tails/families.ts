// Random oscillating tails with closed forms, for the tests and bench/tails.ts.
import { gamma } from "../../../../lib/numeric/gamma.ts";
import { besselJ } from "../../../../lib/special/mod.ts";
import { problem } from "../../families.ts";

const { PI, E, abs, cos, exp, log, sign, sin, sqrt } = Math;
const tail = (f, value) => problem(f, 0, Infinity, value);
/** The integral of `sin(ωx)/xᵖ` from 0 to infinity. */
const sineOverPower = (omega, p) =>
  gamma(2 - p) * sin(PI * (1 - p) / 2) / (1 - p) * omega ** (p - 1);

/** Each takes a frequency and a source of draws. A divergent integral has the value NaN. */
export const tails = {
  "a power's decay"(omega, { uniform }) {
    const p = uniform(0.1, 1.9);
    return tail((x) => sin(omega * x) / x ** p, sineOverPower(omega, p));
  },
  "both ends"(omega, { uniform }) {
    const c = uniform(0.1, 6) / omega, f = (x) => cos(omega * x + 1) / (x * x + c * c);
    return problem(f, -Infinity, Infinity, PI / c * exp(-omega * c) * cos(1));
  },
  "a Hankel transform"(omega, { uniform }) {
    const c = uniform(0.1, 6) / omega;
    return tail((x) => x * besselJ(0, omega * x) / sqrt(x * x + c * c) ** 3, exp(-omega * c) / c);
  },
  "damping"(omega, { decades }) {
    const c = omega * decades(-9, -2);
    return tail((x) => exp(-c * x) * sin(omega * x), omega / (omega * omega + c * c));
  },
  "beats"(omega, { decades }) {
    const other = omega * (1 - decades(-3, -0.1));
    return tail((x) => sin(omega * x) * cos(other * x) / x, PI / 2);
  },
  "a mean"(omega, { uniform }) {
    const p = uniform(1.1, 2.9);
    return tail(
      (x) => sin(omega * x) ** 2 / x ** p,
      omega / (p - 1) * sineOverPower(2 * omega, p - 1),
    );
  },
  "a quickening phase"(omega, { uniform }) {
    const p = uniform(1.3, 4);
    return tail((x) => sin(omega * x ** p), gamma(1 + 1 / p) * sin(PI / 2 / p) * omega ** (-1 / p));
  },
  "a slowing phase"(omega, { uniform }) {
    const p = uniform(0.3, 0.9);
    return tail((x) => sin(omega * x ** p) / x, PI / 2 / p);
  },
  "toward 0"(omega, { uniform }) {
    const p = uniform(0.1, 1.9);
    return tail((x) => sin(omega / x) * x ** (p - 2), sineOverPower(omega, p));
  },
  "a bump far out"(omega, { decades }) {
    const at = decades(2, 6) / omega, width = at * decades(-2.5, -1), mass = decades(-4, 0);
    const bump = (x) => mass / width * exp(-(((x - at) / width) ** 2));
    return tail((x) => sin(omega * x) / x + bump(x), PI / 2 + mass * sqrt(PI));
  },
  "harmonics": (omega) =>
    tail((x) => exp(cos(omega * x)) * sin(sin(omega * x)) / x, PI / 2 * (E - 1)),
  "kinks": (omega) => tail((x) => abs(cos(omega * x)) * (sin(omega * x) / x) ** 2, omega),
  "jumps": (omega) => problem((x) => sign(sin(omega * x)) / x, PI / omega, Infinity, log(2 / PI)),
  "divergent"(omega, { uniform, whole }) {
    const p = uniform(0, 1), kind = whole(0, 2), wave = (x) => sin(omega * x);
    const f = [(x) => wave(x) ** 9, (x) => x ** p * wave(x), (x) => wave(x) ** 2 / x ** p][kind];
    return problem(f, 1, Infinity, NaN);
  },
};

/** A problem of a family, at a frequency from 1e-3 to 1e3. */
export const drawTail = (family, draw) => family(draw.decades(-3, 3), draw);
