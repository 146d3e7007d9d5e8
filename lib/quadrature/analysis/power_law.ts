/**
 * The model that a tip is extrapolated by. In `u`, the logarithm of the distance, a power of the
 * distance is an exponential. Two exponentials cover a power with a logarithm, with a background or
 * with the next term of its series:
 *
 *     g(u) = exp(-rate·u) · (start·cosh(μu) + slope·sinh(μu)/μ)
 *
 * `u` counts rungs. The form holds as μ² passes through 0, where the two powers meet.
 */
export class PowerLaw {
  /** How many exponentials there are. */
  order: number = 1;
  private rate = 0.5;
  private start = 0.5;
  private slope = 0.5;
  private muSquared = 0.5;
  /** On the rungs, `g(k + 2) = sum·g(k + 1) - product·g(k)`. */
  private sum = 0.5;
  private product = 0.5;

  /** Fits one exponential to two rungs, and says whether it decays. */
  fitOne(g0: number, g1: number): boolean {
    const ratio = g1 / g0;
    if (!(ratio > 0 && ratio < 1)) return false;
    this.order = 1;
    this.start = g0;
    this.rate = -Math.log(ratio);
    this.slope = this.muSquared = this.product = 0;
    this.sum = ratio;
    return true;
  }

  /** Fits two to four rungs (Prony's method), and says whether both decay. */
  fitTwo(g0: number, g1: number, g2: number, g3: number): boolean {
    const r1 = g1 / g0, r2 = g2 / g0, r3 = g3 / g0, determinant = r1 * r1 - r2;
    // The sum follows from the product, so that their rounding cancels when one power would do.
    const product = (r2 * r2 - r1 * r3) / determinant, sum = (r2 + product) / r1;
    const mean = Math.sqrt(product), coshMu = sum / (2 * mean);
    if (!(mean > 0 && coshMu > 0)) return false;
    const mu = coshMu >= 1 ? Math.acosh(coshMu) : Math.acos(coshMu);
    this.order = 2;
    this.start = g0;
    this.rate = -Math.log(mean);
    this.muSquared = coshMu >= 1 ? mu * mu : -mu * mu;
    const sinhOverMu = mu === 0 ? 1 : (coshMu >= 1 ? Math.sinh(mu) : Math.sin(mu)) / mu;
    this.slope = g0 * (r1 / mean - coshMu) / sinhOverMu;
    this.sum = sum;
    this.product = product;
    return this.slowestRate > 0;
  }

  get slowestRate(): number {
    return this.rate - Math.sqrt(Math.max(0, this.muSquared));
  }

  get fastestRate(): number {
    return 2 * this.rate - this.slowestRate;
  }

  /** The integral over `u` from 0 to infinity. */
  get integral(): number {
    return (this.rate * this.start + this.slope) / (this.rate * this.rate - this.muSquared);
  }

  /** The law whose value at `u` is this one's integral from `u` to infinity. */
  integrated(): PowerLaw {
    const { rate, start, slope, muSquared } = this, law = new PowerLaw();
    Object.assign(law, this);
    law.start = this.integral;
    law.slope = (rate * slope + muSquared * start) / (rate * rate - muSquared);
    return law;
  }

  /** The value at the rung after two whose values are given. */
  next(beforeLast: number, last: number): number {
    return this.sum * last - this.product * beforeLast;
  }

  at(u: number): number {
    const { start, slope, muSquared, rate } = this;
    if (muSquared === 0) return Math.exp(-rate * u) * (start + slope * u);
    const mu = Math.sqrt(Math.abs(muSquared));
    if (muSquared < 0) {
      return Math.exp(-rate * u) * (start * Math.cos(mu * u) + slope * Math.sin(mu * u) / mu);
    }
    const fading = Math.expm1(-2 * mu * u) / 2;
    return Math.exp((mu - rate) * u) * (start * (1 + fading) - slope * fading / mu);
  }
}
