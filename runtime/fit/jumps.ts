/**
 * Carries slopes across a jump. Where a direction delays it by d, each slope gains d times its state's rate before,
 * passes through the events, and loses d times the rate after.
 */
import { magnitude } from "../analyse/steady.js";
import { EpispecError } from "../error.js";
import { addToFirstPart, type Block, firstCohort, firstPart, layoutOf, total } from "../layout.js";
import type { Evaluate, Values } from "../model.js";
import { admit, expire, type Situation } from "../solve/cohorts.js";
import { Events, type Host } from "../solve/events.js";
import { slack } from "../solve/instant.js";
import type { Segment } from "../solve/stepper.js";
import { firstCrossing } from "../solve/triggers.js";
import { short } from "../words.js";
import { Delays, firstPassed, isOneInstant, type Moment } from "./delays.js";
import { EdgeKind, type Instants, SLOPE, type SlopeState, type Stop } from "./slopes.js";

const [MOST_CROSSINGS, MOST_CHATTER] = [1000, 30];

/** Whether the first `size` rates differ by more than rounding. */
function differ(before: Float64Array, after: Float64Array, size: number): boolean {
  const floor = 1e-10 * magnitude(after.subarray(0, size));
  return after.subarray(0, size).some((rate, i) => Math.abs(rate - before[i]) > 1e-7 * Math.abs(rate) + floor);
}

function statesOf(block: Block, cell: number): number[] {
  const from = (first: number, length: number): number[] => Array.from({ length }, (_, k) => first + k);
  return [...from(firstPart(block, cell), block.parts), ...from(firstCohort(block, cell), block.cohorts)];
}

/** The slope of `setTotal`, which made `after` from `before`. The situation holds slopes. */
function setTotalSlope(
  block: Block,
  cell: number,
  slope: number,
  [before, after]: readonly Float64Array[],
  situation: Situation,
): void {
  const { y: slopes } = situation;
  const [old, value, oldSlope] = [before, after, slopes].map((each) => total(block, cell, each));
  if (block.parts === 1) addToFirstPart(block, cell, slopes, slope - oldSlope);
  else if (value < old && old > 0)
    for (const i of statesOf(block, cell))
      slopes[i] = (slopes[i] * value + before[i] * (slope - (oldSlope * value) / old)) / old;
  else admit(block, cell, slope - oldSlope, situation);
}

class EventsWithSlopes extends Events {
  private known?: Delays;
  /** The latest stop, after its events. */
  private stop?: Moment;
  /** The step since then, and where it was cut short. */
  private step?: { segment: Segment; crossing?: number };
  /** Of the latest stop. NaN where they are unknown, which matters only if something jumps. */
  private delays: readonly number[];
  /** The whole number below each watched edge, which holds until the next stop. */
  private floors: number[] = [];
  private reported = false;
  private crossings = 0;
  private chatter = 0;

  constructor(
    protected override readonly host: Host & { readonly rhs: Evaluate },
    private readonly instants: (values: Values) => Instants,
    private readonly state: SlopeState,
    private readonly onStop: (stop: Stop) => void,
  ) {
    super(host);
    this.delays = state.directions.map(() => 0);
  }

  private get current(): Delays {
    if (this.known?.values !== this.host.values) this.known = new Delays(this.host, this.instants, this.state);
    return this.known;
  }

  private readonly gaps = (t: number, y: Float64Array, gap: (value: number) => void): void => {
    let next = 0;
    this.current.along[0].edges(t, y, (value, kind, watched) => {
      if (!watched) return;
      const floor = this.floors[next++];
      if (kind === EdgeKind.whole) for (const end of [floor, floor + 1]) gap(value - end);
      else gap(value);
    });
  };

  /** Every edge on the state is a stop, even where step control alone would do for the model. */
  override crossing(segment: Segment, scratch: Float64Array): number | undefined {
    const crossing = this.floors.length ? firstCrossing({ gaps: this.gaps }, segment, scratch) : undefined;
    this.step = { segment, crossing };
    return crossing;
  }

  /** The last moment on the old side of every edge. */
  private justBefore(now: Moment): Moment | undefined {
    if (!this.step) return this.stop;
    const { segment, crossing } = this.step;
    if (crossing === undefined) return segment;
    const y = now.y.slice();
    for (let back = slack(crossing) / 8 + 1e-18; ; back *= 2) {
      const t = Math.max(segment.previous, crossing - back);
      segment.interpolate(t, y, 0);
      if (t === segment.previous || firstPassed(this.current.along[0], { t, y }, now) >= 0) return { t, y };
    }
  }

  private ratesAt({ t, y }: Moment): Float64Array {
    const rates = new Float64Array(y.length);
    this.host.rhs(t, y, rates);
    return rates;
  }

  /** Moves the slopes of the states, and of the counters after them, by `sign` times the delay at these rates. */
  private shift(y: Float64Array, rates: Float64Array, sign: number): void {
    const { size } = this.state;
    const first = (this.delays.length + 1) * size;
    const counters = (y.length - first) / (this.delays.length + 1);
    for (const [k, delay] of this.delays.entries()) {
      if (!delay) continue;
      for (let i = 0; i < size; i++) y[(k + 1) * size + i] += sign * delay * rates[i];
      for (let i = first; i < first + counters; i++) y[(k + 1) * counters + i] += sign * delay * rates[i];
    }
  }

  /** Gives up on a rate that chatters, or jumps without number. */
  private countCrossing(t: number, since: number): void {
    this.chatter = t - since < 1e-9 * (t - this.host.model.time.start) ? this.chatter + 1 : 0;
    if (this.chatter > MOST_CHATTER || ++this.crossings > MOST_CROSSINGS)
      throw new EpispecError("E512", `By time ${short(t)}, the rates have jumped too often to follow.`);
  }

  override settle(t: number, y: Float64Array): void {
    const { current, stop, host, fired } = this;
    const [now, firings] = [{ t, y }, fired.length];
    const before = this.justBefore(now);
    const old = before && this.ratesAt(before);
    if (stop && this.step?.crossing !== undefined) this.countCrossing(t, stop.t);
    // What follows a stop at once, such as an empty compartment starting to fill, is delayed as that stop is.
    if (stop && before && old && (!isOneInstant(stop.t, t) || this.delays.some(Number.isNaN))) {
      this.delays =
        current.ofSchedule(t) ?? current.ofExpiry(t) ?? current.ofEdge(before, now, old) ?? this.delays.map(() => 0);
      this.reported = false;
    }
    if (old) this.shift(y, old, 1);
    super.settle(t, y);
    const rates = this.ratesAt(now);
    this.shift(y, rates, -1);
    if (!old || fired.length > firings || host.values !== current.values || differ(old, rates, this.state.size)) {
      if (this.delays.some(Number.isNaN))
        throw new EpispecError("E610", `The time of the jump at ${short(t)} has no slope.`);
      if (!this.reported) this.onStop({ time: t, slopes: this.delays });
      this.reported = true;
    }
    this.stop = { t, y: y.slice() };
    this.step = undefined;
    this.floors = [];
    this.current.along[0].edges(t, y, (value, _, watched) => watched && this.floors.push(Math.floor(value)));
  }

  /** Cohorts' own functions, which are linear, work on slopes too. They must leave the run's values alone. */
  private onSlopes(t: number, y: Float64Array, direction: number, values: Values): Situation {
    const slots = Object.keys(values).filter((name) => /\.(born|alive)$/.test(name));
    const copies = Object.fromEntries(slots.map((name) => [name, (values[name] as Float64Array).slice()]));
    return { t, y: this.state.slopesIn(y, direction), values: { ...values, ...copies }, notify: () => {} };
  }

  private delayBirths({ t, values }: Situation): void {
    for (const { name, age } of layoutOf(this.host.model).blocks) {
      for (const [slot, born] of age ? (values[`${name}.born`] as Float64Array).entries() : []) {
        if (born !== t) continue;
        for (const [k, delay] of this.delays.entries())
          (values[`${name}.born${SLOPE}${k}`] as Float64Array)[slot] = delay;
      }
    }
  }

  protected override expireCohorts(t: number, y: Float64Array): void {
    const { host } = this;
    const old = host.values;
    super.expireCohorts(t, y);
    if (host.values === old) return;
    const { blocks } = layoutOf(host.model);
    for (const k of this.state.directions) {
      const [leaving, arriving] = [old, host.values].map((values) => this.onSlopes(t, y, k, values));
      for (const block of blocks.filter(({ age }) => age)) {
        const amounts = expire(block, t + slack(t), leaving);
        const target = blocks.find(({ name }) => name === block.age?.expiresTo);
        host.equations.expiry?.((name, cell, to) => {
          if (target && name === block.name) admit(target, to, amounts[cell], arriving);
        });
      }
    }
    this.edit(t, y, (situation) => this.delayBirths(situation));
  }

  protected override fire(t: number, y: Float64Array, firing: Uint8Array): void {
    const { blocks } = layoutOf(this.host.model);
    const before = y.slice();
    const changes = this.current.along.map((instants, k) => {
      const found = new Map<string, { name: string; cell: number; slope: number }>();
      instants.fire?.(t, this.state.pairOf(y, k, this.delays[k]), firing, (_, name, cell, slope) =>
        found.set(`${name} ${cell}`, { name, cell, slope }),
      );
      return found;
    });
    super.fire(t, y, firing);
    this.edit(t, y, (situation) => {
      const { values } = situation;
      for (const [k, found] of changes.entries()) {
        const slopes = this.onSlopes(t, y, k, values);
        for (const { name, cell, slope } of found.values()) {
          const [block, key] = [blocks.find((each) => each.name === name), name + SLOPE + k];
          const old = values[key];
          if (block) setTotalSlope(block, cell, slope, [before, y], slopes);
          else if (typeof old === "number") values[key] = slope;
          else old[cell] = slope;
        }
      }
      this.delayBirths(situation);
    });
  }
}

export function eventsWithSlopes(
  instants: (values: Values) => Instants,
  state: SlopeState,
  onStop: (stop: Stop) => void,
): typeof Events {
  return class extends EventsWithSlopes {
    constructor(host: Host & { readonly rhs: Evaluate }) {
      super(host, instants, state, onStop);
    }
  };
}
