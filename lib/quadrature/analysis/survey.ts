/**
 * Finds where in a box the mass lies, and fits a map to it. Profiles along all axes through one
 * point are moved and scaled until they settle, and random points then test the map's tails.
 */
import { uniformSource } from "../../numeric/random.ts";
import {
  ALGEBRAIC,
  AxisMap,
  BoxMap,
  LOGISTIC,
  NORMAL,
  plainMap,
  strictlyInside,
  UNIFORM,
} from "../engine/axis_map.ts";
import { type BoxSettings, type BoxSurvey, type Find, Sampler, type Steps } from "../engine/box.ts";
import { noteFinds, scanBox } from "./box_scan.ts";
import { AxisProfile, PROFILE_SIZE } from "./profile.ts";
import { findShear } from "./shear.ts";

const FIRST_POINTS = 64, TEST_POINTS = 256;
/** The mass of a finite box is spread if the first points share it as so many equal ones would. */
const LEAST_EFFECTIVE_POINTS = 4;
/** A sweep can shrink a width 5 times, or stretch it 15 times. */
const MOST_SWEEPS = 24;
/** The profiles may take this share of `maxEvaluations`. */
const BUDGET_SHARE = 1 / 8;
/** A profile has settled if its middle has moved by less than this many widths, and its width by less than this logarithm. */
const SETTLED = 0.25;
/** One that never settles is still of use if it moves by less than this. */
const USABLE = 1;
/** The test's points are spread between these many times wider than the mass. */
const LEAST_SPREAD = 1.5, MOST_SPREAD = 12;
/** Two peaks are distinct if they lie so many widths apart. */
const APART = 2;
/** A map fails if, made this much wider, it leaves a value so many times that at the peak. */
const TEST_WIDENING = 1.5, MOST_EXCESS = 1000;
/** The search for another peak is stricter, since a false alarm costs little. */
const PEAK_WIDENING = 1.1;

export function plainSurvey({ sides }: BoxSettings): BoxSurvey {
  return { map: new BoxMap(sides.map(([lower, upper]) => plainMap(lower, upper))) };
}

export function* survey(settings: BoxSettings): Steps<BoxSurvey> {
  const { sides, count } = settings, { map } = plainSurvey(settings);
  const sweeps = Math.floor(BUDGET_SHARE * settings.maxEvaluations / (PROFILE_SIZE * sides.length));
  if (sweeps < 2) return { map };
  const sampler = new Sampler(settings), random = uniformSource(settings.seed);
  const points = new Float64Array(FIRST_POINTS * sides.length);
  for (let at = 0; at < points.length; at++) {
    points[at] = map.axes[at % sides.length].at(at < sides.length ? 1 / 2 : random());
  }
  const values = yield* sampleAll(sampler, points, sides.length);
  if (map.axes.every(({ tail }) => tail === UNIFORM) && isSpread(values, count)) return { map };
  const finds = new Array<Find | undefined>(count).fill(undefined);
  noteFinds(finds, values, (i) => points.slice(i * sides.length, (i + 1) * sides.length));
  yield* scanBox(settings, finds, [...finds.keys()]);
  const start = finds.find((find) => find !== undefined)?.point;
  if (start === undefined) return { map, finds };
  const fit = new MapFit(settings, finds, start, map, sweeps);
  return { map: (yield* fit.run()) ?? map, finds, hasSeveralPeaks: fit.hasSeveralPeaks };
}

function sampleAll(sampler: Sampler, points: Float64Array, dimension: number): Steps<Float64Array> {
  return sampler.sample(points.length / dimension, (x, start, point) => {
    for (let axis = 0; axis < dimension; axis++) x[start + axis] = points[point * dimension + axis];
    return 1;
  });
}

/** Whether any integrand has enough effective points. The first point, the centre, is no fair sample. */
function isSpread(values: Float64Array, count: number): boolean {
  for (let j = 0; j < count; j++) {
    let sum = 0, peak = 0;
    for (let at = count + j; at < values.length; at += count) {
      sum += Math.abs(values[at]);
      peak = Math.max(peak, Math.abs(values[at]));
    }
    if (peak !== 0 && !(sum < LEAST_EFFECTIVE_POINTS * peak)) return true;
  }
  return false;
}

/** Its points are given before the shear, which has the `frame`'s centres as its pivot. */
class MapFit {
  hasSeveralPeaks = false;
  private readonly settings: BoxSettings;
  private readonly sampler: Sampler;
  private readonly finds: (Find | undefined)[];
  private profiles: AxisProfile[];
  private frame: BoxMap;
  /** The point that all profiles pass through. */
  private anchor: Float64Array;
  private sweepsLeft: number;

  constructor(
    settings: BoxSettings,
    finds: (Find | undefined)[],
    start: Float64Array,
    plain: BoxMap,
    sweeps: number,
  ) {
    this.settings = settings;
    this.sampler = new Sampler(settings);
    this.finds = finds;
    this.frame = plain;
    this.anchor = start.slice();
    this.sweepsLeft = sweeps;
    this.profiles = plain.axes.map(({ lower, upper, scale }, axis) =>
      new AxisProfile(lower, upper, start[axis], Math.min(scale, (upper - lower) / 4))
    );
  }

  /** The fitted map, unless the mass has no place and width. */
  *run(): Steps<BoxMap | undefined> {
    const { settings: { sides } } = this;
    let change = yield* this.settle();
    const canShear = this.sweepsLeft * PROFILE_SIZE > 4 * sides.length;
    const widths = this.profiles.map(({ width }) => width);
    const shear = canShear ? yield* findShear(this.sampler, sides, this.anchor, widths) : [];
    if (shear.length > 0) {
      const pivots = sides.map(([a, b], axis) => new AxisMap(a, b, ALGEBRAIC, this.anchor[axis]));
      this.frame = new BoxMap(pivots, shear);
      change = yield* this.settle();
    }
    if (!(change < USABLE)) return undefined;
    const axes = yield* this.testedAxes();
    const centers = this.sheared(Float64Array.from(axes, ({ center }) => center));
    const moved = axes.map(({ lower, upper, tail, scale }, axis) =>
      new AxisMap(lower, upper, tail, centers[axis], scale)
    );
    return new BoxMap(moved, shear);
  }

  /** Returns the largest change in the last sweep. */
  private *settle(): Steps<number> {
    let change = Infinity;
    for (let n = 0; n < MOST_SWEEPS && this.sweepsLeft > 0 && !(change < SETTLED); n++) {
      this.sweepsLeft--;
      change = yield* this.sweep();
    }
    return change;
  }

  private *sweep(): Steps<number> {
    const { profiles, anchor } = this;
    profiles.forEach((profile, axis) => profile.layOut(anchor[axis]));
    const place = (x: Float64Array, start: number, index: number): void => {
      const axis = Math.floor(index / PROFILE_SIZE);
      x.set(anchor, start);
      x[start + axis] = profiles[axis].nodes[index % PROFILE_SIZE];
    };
    const sizes = yield* this.sizes(profiles.length * PROFILE_SIZE, place);
    const [together, alone] = [anchor.slice(), anchor.slice()];
    let change = 0, best = 0;
    profiles.forEach((profile, axis) => {
      const { middle, width } = profile, first = axis * PROFILE_SIZE;
      const heaviest = profile.read(sizes.subarray(first, first + PROFILE_SIZE));
      const moved = Math.abs(profile.middle - middle) / profile.width;
      change = Math.max(change, moved, Math.abs(Math.log(profile.width / width)));
      together[axis] = profile.nodes[heaviest];
      if (axis === 0 || sizes[first + heaviest] > sizes[best]) best = first + heaviest;
    });
    // Moves that are each good may overshoot together, if the axes are correlated.
    place(alone, 0, best);
    const choices = [together, alone];
    const [joint, single] = yield* this.sizes(2, (x, start, i) => x.set(choices[i], start));
    this.anchor = joint >= single / 2 ? together : alone;
    return change;
  }

  /** The maps with the lightest tails that the integrands keep under, at points spread widely. */
  private *testedAxes(): Steps<AxisMap[]> {
    const { profiles, anchor } = this;
    const random = uniformSource(this.settings.seed, TEST_POINTS);
    const line = new AxisMap(-Infinity, Infinity, LOGISTIC);
    const points = Array.from({ length: TEST_POINTS }, (_, point) => {
      const spread = LEAST_SPREAD * (MOST_SPREAD / LEAST_SPREAD) ** random();
      return point === 0
        ? anchor
        : Float64Array.from(profiles, ({ lower, upper, middle, width }) => {
          if (upper - lower < Infinity) {
            return strictlyInside(lower + (upper - lower) * random(), lower, upper);
          }
          // Some lie about the origin. One beyond the limit of a half line is mirrored.
          const center = point % 4 === 1 && lower < 0 && upper > 0 ? 0 : middle;
          const x = center + spread * width * line.at(random());
          return strictlyInside(
            x < lower ? 2 * lower - x : x > upper ? 2 * upper - x : x,
            lower,
            upper,
          );
        });
    });
    const sizes = yield* this.sizes(TEST_POINTS, (x, start, i) => x.set(points[i], start));
    const offender = (axes: readonly AxisMap[], widening: number): Float64Array | undefined => {
      const wider = axes.map((map) => map.with(map.tail, widening * map.scale));
      const logs = sizes.map((size, i) =>
        size > 0
          ? wider.reduce((log, map, k) => log + map.logSlopeAt(points[i][k]), Math.log(size))
          : -Infinity
      );
      const worst = Math.max(...logs);
      return worst > logs[0] + Math.log(MOST_EXCESS) ? points[logs.indexOf(worst)] : undefined;
    };
    // Another peak, however far, stands out against the tails of a normal density.
    const normals = profiles.map(({ lower, upper, middle, width }) =>
      new AxisMap(lower, upper, NORMAL, middle, width)
    );
    const start = offender(normals, PEAK_WIDENING);
    const both = start && (yield* this.spanAnotherPeak(start));
    if (both !== undefined) return both;
    for (let lightest = NORMAL;; lightest++) {
      const axes = profiles.map((profile) => profile.bestMap(lightest));
      if (lightest === ALGEBRAIC || offender(axes, TEST_WIDENING) === undefined) return axes;
    }
  }

  /** Climbs from `start`. If that leads to another peak, gives maps with heavy tails that span both. */
  private *spanAnotherPeak(start: Float64Array): Steps<AxisMap[] | undefined> {
    const first = this.profiles;
    this.anchor = start;
    this.profiles = first.map(({ lower, upper, width }, i) =>
      new AxisProfile(lower, upper, start[i], width)
    );
    if (!((yield* this.settle()) < USABLE)) return undefined;
    const spans = this.profiles.map(({ middle, width }, i) => ({
      gap: Math.abs(middle - first[i].middle),
      center: middle / 2 + first[i].middle / 2,
      width: Math.max(width, first[i].width),
    }));
    if (!(Math.hypot(...spans.map(({ gap, width }) => gap / width)) > APART)) return undefined;
    this.hasSeveralPeaks = true;
    return first.map(({ lower, upper }, i) => {
      const { gap, center, width } = spans[i],
        tail = upper - lower < Infinity ? UNIFORM : ALGEBRAIC;
      return new AxisMap(lower, upper, tail, center, gap + width);
    });
  }

  /** At each point, the sum of the integrands' sizes, each over the highest that it has been. */
  private *sizes(
    length: number,
    place: (x: Float64Array, start: number, index: number) => void,
  ): Steps<Float64Array> {
    const { finds, frame } = this, sizes = new Float64Array(length);
    const values = yield* this.sampler.sample(length, (x, start, index) => {
      place(x, start, index);
      frame.applyShear(x, start, 1);
      return 1;
    });
    noteFinds(finds, values, (index) => {
      const point = new Float64Array(frame.axes.length);
      place(point, 0, index);
      return this.sheared(point);
    });
    values.forEach((value, at) => {
      if (value === 0 || !Number.isFinite(value)) return;
      sizes[Math.floor(at / finds.length)] += Math.abs(value) / finds[at % finds.length]!.height;
    });
    return sizes;
  }

  private sheared(point: Float64Array): Float64Array {
    this.frame.applyShear(point, 0, 1);
    return point;
  }
}
