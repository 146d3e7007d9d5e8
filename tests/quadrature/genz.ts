// Genz's (1984) six families of integrands on the unit cube, with their closed forms.
import { gaussLegendre } from "../../mod.ts";

const product = (a, term) => a.reduce((total, ai, i) => total * term(ai, i), 1);

/** A smooth integral by a Gauss rule that is far larger than it needs. */
function gauss(f, a, b) {
  const { nodes, weights } = gaussLegendre(200, { a, b });
  return nodes.reduce((sum, x, i) => sum + weights[i] * f(x), 0);
}

/** Each has the sum of `a` that sets its difficulty, the integrand and the integral. */
export const FAMILIES = {
  "oscillatory": {
    difficulty: 9,
    f(x, { a, u }) {
      let phase = 2 * Math.PI * u[0];
      for (let i = 0; i < x.length; i++) phase += a[i] * x[i];
      return Math.cos(phase);
    },
    exact: ({ a, u }) =>
      Math.cos(a.reduce((phase, ai) => phase + ai / 2, 2 * Math.PI * u[0])) *
      product(a, (ai) => Math.sin(ai / 2) / (ai / 2)),
  },
  "product peak": {
    difficulty: 7.25,
    f(x, { a, u }) {
      let below = 1;
      for (let i = 0; i < x.length; i++) below *= 1 / (a[i] * a[i]) + (x[i] - u[i]) * (x[i] - u[i]);
      return 1 / below;
    },
    exact: ({ a, u }) =>
      product(a, (ai, i) => ai * (Math.atan(ai * (1 - u[i])) + Math.atan(ai * u[i]))),
  },
  "corner peak": {
    difficulty: 1.85,
    f(x, { a }) {
      let sum = 1;
      for (let i = 0; i < x.length; i++) sum += a[i] * x[i];
      return sum ** -(x.length + 1);
    },
    // The sum over the corners cancels; this is its Laplace transform.
    exact: ({ a }) =>
      gauss(
        (t) => Math.exp(-t) * product(a, (ai, i) => -Math.expm1(-ai * t) / ai / (i + 1)),
        0,
        90,
      ),
  },
  "gaussian": {
    difficulty: 7.03,
    f(x, { a, u }) {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += a[i] * a[i] * (x[i] - u[i]) * (x[i] - u[i]);
      return Math.exp(-sum);
    },
    exact: ({ a, u }) =>
      product(a, (ai, i) => gauss((x) => Math.exp(-((ai * (x - u[i])) ** 2)), 0, 1)),
  },
  "continuous": {
    difficulty: 20.4,
    f(x, { a, u }) {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += a[i] * Math.abs(x[i] - u[i]);
      return Math.exp(-sum);
    },
    exact: ({ a, u }) =>
      product(a, (ai, i) => -(Math.expm1(-ai * u[i]) + Math.expm1(-ai * (1 - u[i]))) / ai),
  },
  "discontinuous": {
    difficulty: 4.3,
    f(x, { a, u }) {
      if (x[0] > u[0] || x[1] > u[1]) return 0;
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += a[i] * x[i];
      return Math.exp(sum);
    },
    exact: ({ a, u }) => product(a, (ai, i) => Math.expm1(ai * (i < 2 ? u[i] : 1)) / ai),
  },
};

/** The parameters of one member of a family. */
export function draw(family, dimension, random) {
  const a = Array.from({ length: dimension }, () => random()), sum = a.reduce((s, ai) => s + ai);
  return { a: a.map((ai) => ai * family.difficulty / sum), u: a.map(() => random()) };
}
