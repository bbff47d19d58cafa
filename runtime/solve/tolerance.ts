import type { Layout } from "../layout.js";

export const DEFAULT_RTOL = 1e-9;

/** Infection can regrow from any trough, so its digits matter however small it gets. */
const TROUGH = 1e-100;

/**
 * Absolute tolerances. By default they lie twelve orders below the smallest initial value,
 * and an infected state that has once been well above that is followed to relative accuracy alone.
 */
export class Tolerance {
  readonly atol: Float64Array;
  /** The tolerance of a state that is not followed into troughs. */
  readonly floor: number;
  /** States to follow once they have risen. */
  private waiting: number[] = [];
  private followed: number[] = [];

  constructor(
    private readonly layout: Layout,
    y: Float64Array,
    given: number | undefined,
  ) {
    this.floor = given ?? 1e-12 * y.reduce((least, x) => (x === 0 ? least : Math.min(least, Math.abs(x))), 1);
    this.atol = new Float64Array(y.length).fill(this.floor);
    if (given !== undefined) return;
    const eligible = new Uint8Array(layout.size).fill(layout.infected.length ? 0 : 1);
    for (const state of layout.infected) eligible[state] = 1;
    // Single nodes of an age grid pass through zero.
    for (const block of layout.blocks) if (block.age || block.signed) eligible.fill(0, block.offset, block.end);
    for (let state = 0; state < layout.size; state++) if (eligible[state]) this.waiting.push(state);
  }

  /** Call after each step. */
  update(y: Float64Array): void {
    const { waiting, atol, floor } = this;
    for (let k = waiting.length - 1; k >= 0; k--) {
      const state = waiting[k];
      if (y[state] < 1e3 * floor) continue;
      atol[state] = Math.min(floor, TROUGH);
      this.followed.push(state);
      waiting[k] = waiting[waiting.length - 1];
      waiting.pop();
    }
  }

  /** Returns to the floor until each state rises again, as when a jump reaches an empty one. False if already there. */
  relax(): boolean {
    const changed = this.followed.length > 0;
    for (const state of this.followed) this.atol[state] = this.floor;
    this.waiting = this.waiting.concat(this.followed);
    this.followed = [];
    return changed;
  }

  /** With no `infected` list every state is followed, which rounding noise in one can make endless. */
  giveUpGuessing(): void {
    if (this.layout.infected.length) return;
    this.relax();
    this.waiting = [];
  }
}
