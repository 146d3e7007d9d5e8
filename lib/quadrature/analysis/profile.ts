/** The size of an integrand along one axis of a box, and the map of that axis which suits it. */
import { ALGEBRAIC, AxisMap, NORMAL, strictlyInside, UNIFORM } from "../engine/axis_map.ts";

/** The nodes lie at `2·sinh(k/4)` widths from the middle: half a width apart there, and out to 55. */
const REACH = 16;
/** They are followed by the point that all axes' profiles pass through. */
export const PROFILE_SIZE = 2 * REACH + 2;
/** The upper quartile of a normal distribution, in standard deviations. */
const QUARTILE = 0.6745;
/** The multiples of the scale that matches the quartiles, which are tried too. */
const STRETCHES = [1, 1.2, 1.5, 2];
/** A finite axis stays uniform unless a map lowers the cost by this factor. */
const LEAST_GAIN = 1.5;
/** A profile that drops to 0 from above this fraction of its height is cut off, and has not decayed. */
const DECAYED = 1e-100;

export class AxisProfile {
  readonly lower: number;
  readonly upper: number;
  /** The median of the mass, and its standard deviation if it were normal. */
  middle: number;
  width: number;
  /** Ascending. */
  readonly nodes = new Float64Array(PROFILE_SIZE);
  /** The sizes at the nodes, and the mass around each. */
  private readonly heights = new Float64Array(PROFILE_SIZE);
  private readonly masses = new Float64Array(PROFILE_SIZE);
  private total = 0;

  constructor(lower: number, upper: number, middle: number, width: number) {
    this.lower = lower;
    this.upper = upper;
    this.middle = middle;
    this.width = width;
  }

  /** Lays the nodes about the middle. They crowd toward a limit that is near. */
  layOut(through: number): void {
    const { nodes, lower, upper, middle, width } = this;
    for (let k = -REACH; k <= REACH; k++) {
      const distance = 2 * Math.sinh(k / 4) * width, room = k < 0 ? middle - lower : upper - middle;
      const x = k === 0 ? middle : middle + distance / Math.hypot(1, distance / room);
      nodes[k + REACH] = strictlyInside(x, lower, upper);
    }
    nodes[PROFILE_SIZE - 1] = through;
    nodes.sort();
  }

  /** Takes the sizes at the nodes, and returns the index of the one with the most mass. */
  read(sizes: Float64Array): number {
    const { heights, masses } = this, peak = Math.max(...sizes);
    let heaviest = 0;
    this.total = 0;
    for (let k = 0; k < PROFILE_SIZE; k++) {
      heights[k] = sizes[k] / peak;
      this.total += masses[k] = heights[k] * (this.edge(k + 1) - this.edge(k));
      if (masses[k] > masses[heaviest]) heaviest = k;
    }
    if (this.total > 0 && this.total < Infinity) {
      this.middle = this.quantile(1 / 2);
      this.width = Math.max(
        (this.quantile(3 / 4) - this.quantile(1 / 4)) / (2 * QUARTILE),
        Number.EPSILON * Math.abs(this.middle),
      );
    }
    return heaviest;
  }

  /** The map, with no lighter tail than `lightest`, under which the profile is most nearly constant. */
  bestMap(lightest: number): AxisMap {
    const { lower, upper, middle, width, heights } = this, isFinite = upper - lower < Infinity;
    // Beyond a gap there may be more mass, of which this says nothing.
    const isCutOff = heights.some((height, k) =>
      height > DECAYED &&
      (heights[k - 1] + heights[k - 2] === 0 || heights[k + 1] + heights[k + 2] === 0)
    );
    let best = new AxisMap(lower, upper, isFinite ? UNIFORM : ALGEBRAIC, middle, width);
    if (isFinite && (isCutOff || lightest > NORMAL)) return best;
    let least = this.cost(best) / (isFinite ? LEAST_GAIN : 1);
    for (let tail = isCutOff ? ALGEBRAIC : lightest; tail <= ALGEBRAIC; tail++) {
      const quartile = new AxisMap(-Infinity, Infinity, tail).at(3 / 4);
      for (const center of [middle, lower, upper].filter(Number.isFinite)) {
        const half = center === middle ? QUARTILE * width : Math.abs(middle - center);
        for (const stretch of STRETCHES) {
          const map = new AxisMap(lower, upper, tail, center, stretch * half / quartile);
          const cost = this.cost(map);
          if (cost < least) [best, least] = [map, cost];
        }
      }
    }
    return best;
  }

  /** The fourth moment of the mapped profile, over that of a constant. It weighs the tails heavily. */
  private cost(map: AxisMap): number {
    const { nodes, heights, masses, total } = this;
    let sum = 0;
    for (let k = 0; k < PROFILE_SIZE; k++) {
      if (masses[k] === 0) continue;
      const logValue = Math.log(heights[k] / total) + map.logSlopeAt(nodes[k]);
      sum += Math.exp(Math.log(masses[k] / total) + 3 * logValue);
    }
    return sum;
  }

  /** Where the stretch that a node stands for begins. */
  private edge(k: number): number {
    const { nodes } = this;
    return nodes[Math.max(0, k - 1)] / 2 + nodes[Math.min(PROFILE_SIZE - 1, k)] / 2;
  }

  private quantile(fraction: number): number {
    const { masses } = this;
    let k = 0, rest = fraction * this.total;
    while (k < PROFILE_SIZE - 1 && rest > masses[k]) rest -= masses[k++];
    return this.edge(k) + rest / masses[k] * (this.edge(k + 1) - this.edge(k));
  }
}
