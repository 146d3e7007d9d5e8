/** The default method for a real and an imaginary part, which share a tolerance on the modulus. */
import { Auto } from "./machine.ts";

export class Parts extends Auto {
  /** The segments that each part has chosen in this round. */
  private readonly chosen = [new Set<number>(), new Set<number>()];

  protected override toleranceOf(): number {
    const [re, im] = this.leaves, magnitude = Math.hypot(re.magnitude, im.magnitude);
    return Math.SQRT1_2 * this.settings.tolerance(Math.hypot(re.value, im.value), magnitude);
  }

  protected override review(part: number, tolerance: number): void {
    // A part that is 0 throughout needs no search for its mass, if the other part has some.
    const isZero = this.leaves[part].magnitude === 0 && this.outcomes[part].error === 0;
    if (isZero && this.leaves[1 - part].magnitude > 0) this.outcomes[part].status = "converged";
    else super.review(part, tolerance);
  }

  protected override choose(part: number, leaf: number): void {
    this.chosen[part].add(this.leaves[part].segments[leaf]);
    super.choose(part, leaf);
  }

  protected override reviewAll(): void {
    for (const segments of this.chosen) segments.clear();
    super.reviewAll();
    if (this.outcomes.every(({ status }) => status === "converged")) {
      // The modulus may have shrunk since one part converged.
      const stale = this.outcomes.find(({ error }) => error > this.toleranceOf());
      if (stale === undefined) return;
      stale.status = undefined;
      super.reviewAll();
    }
    // Beside a pole, one part is a broad flank and the other a narrow peak. So each follows the other.
    this.leaves.forEach(({ segments, length }, part) => {
      const own = this.chosen[part], other = this.chosen[1 - part];
      for (let leaf = 0; leaf < length; leaf++) {
        if (other.has(segments[leaf]) && !own.has(segments[leaf])) super.choose(part, leaf);
      }
    });
  }
}
