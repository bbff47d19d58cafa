import type { Notice } from "../error.js";
import type { Equations, Span } from "../model.js";
import { SpanArithmetic } from "./spans.js";

/** Neighbouring times: a condition has its old value at the first and its new value at the second. */
export type Breakpoint = readonly [number, number];

const MOST_SPLITS = 20_000;

/** Finds where conditions on time change, and where inputs have knots. */
export class Breakpoints {
  private readonly arithmetic = new SpanArithmetic();
  private clearUntil = Number.NEGATIVE_INFINITY;
  private found?: Breakpoint;
  private splits = 0;
  private sampling = false;

  constructor(
    private readonly equations: Equations,
    private readonly notify: (notice: Notice) => void,
  ) {}

  private evaluate(t: Span): SpanArithmetic {
    const { arithmetic } = this;
    arithmetic.undecided = false;
    arithmetic.sides = [];
    this.equations.switches?.(t, arithmetic.over);
    return arithmetic;
  }

  private differs(lo: number, hi: number): boolean {
    const { sides } = this.evaluate(lo);
    return this.evaluate(hi).sides.some((side, k) => side !== sides[k]);
  }

  private search(lo: number, hi: number): Breakpoint | undefined {
    if (++this.splits > MOST_SPLITS && !this.sampling) {
      // Bounds cannot separate two sides that are equal over a whole stretch, as in max(t, t).
      this.sampling = true;
      this.notify({
        code: "W512",
        message: `A condition on time has equal sides near time ${lo}. From there, conditions are only checked at the ends of steps, so a shorter window may be missed.`,
      });
    }
    if (!(this.sampling ? this.differs(lo, hi) : this.evaluate([lo, hi]).undecided)) return undefined;
    const middle = (lo + hi) / 2;
    if (middle <= lo || middle >= hi || hi - lo < 1e-18) return this.differs(lo, hi) ? [lo, hi] : undefined;
    return this.search(lo, middle) ?? this.search(middle, hi);
  }

  /** The first breakpoint from `t` on. Sure to find one that lies within `reach`. */
  next(t: number, reach: number): Breakpoint | undefined {
    if (this.found && this.found[0] >= t) return this.found;
    if (this.found) this.clearUntil = t;
    this.found = undefined;
    if (this.clearUntil >= t + reach) return undefined;
    const from = Math.max(t, this.clearUntil);
    this.clearUntil = t + (this.sampling ? reach : 8 * reach);
    this.splits = 0;
    this.found = this.search(from, this.clearUntil);
    return this.found;
  }
}
