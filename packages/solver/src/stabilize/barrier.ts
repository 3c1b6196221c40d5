import type { NormalEquations } from '@rollstitch/math';
import { LIMIT_COUNT, type Room } from './room.ts';

/** The crop that a smoothed path must keep on the picture. Its size is a share of the picture's. */
export interface Crop {
  /** For each point of the path, as if that were not moved. */
  readonly rooms: readonly Room[];
  readonly leastSize: number;
  /** For each number of the path, how far it may be lowered and how far raised. */
  readonly leeway: Float64Array;
}

/** The room that an unmoved path is always given: the method must start inside its limits. */
const LEAST_SLACK = 5e-4;
/** The mean product of slack and multiplier at the start, and that at which the limits count as met exactly. */
const [FIRST_GAP, LAST_GAP] = [0.1, 1e-9];
/** A step aims at this share of the gap, or more after a short one, and goes at most this share of the way to a limit. */
const [CENTRING, STEP_SHARE] = [0.15, 0.9];

/**
 * Holds a least-squares problem within a crop's limits, by the primal-dual interior-point method (Nocedal and Wright,
 * "Numerical Optimization", chapter 16). The unknowns are three offsets for each room, then the crop's size.
 */
export class Barrier {
  /** With no offsets, this size meets every limit. */
  readonly startSize: number;
  readonly #rooms: readonly Room[];
  /** One for each limit of each room, for the least size, and for each leeway. */
  readonly #slacks: Float64Array;
  readonly #multipliers: Float64Array;
  #gap = FIRST_GAP;
  #lastShare = 1;

  constructor({ rooms, leastSize, leeway }: Crop) {
    this.#rooms = rooms;
    this.startSize = leastSize + LEAST_SLACK;
    this.#slacks = new Float64Array(rooms.length * LIMIT_COUNT + 1 + leeway.length).fill(LEAST_SLACK);
    this.#slacks.set(
      leeway.map((value) => value + LEAST_SLACK),
      rooms.length * LIMIT_COUNT + 1,
    );
    rooms.forEach(({ reach }, i) =>
      this.#slacks.set(
        reach.map((value) => Math.max(value - this.startSize, LEAST_SLACK)),
        i * LIMIT_COUNT,
      ),
    );
    this.#multipliers = this.#slacks.map((slack) => FIRST_GAP / slack);
  }

  /** Whether the barrier has shrunk to nothing, so that only the limits themselves act. */
  get isTight(): boolean {
    return this.#gap <= 2 * LAST_GAP;
  }

  /** Adds the limits to the system of the next step. */
  addTo(system: NormalEquations): void {
    const aim = this.#aim();
    this.#forEachLimit((limit, unknowns, row) => {
      const multiplier = this.#multipliers[limit];
      system.addEquation(unknowns, row, -aim / multiplier, multiplier / this.#slacks[limit]);
    });
  }

  /** Takes as much of a step as stays inside the limits, and returns that share. */
  advance(step: Float64Array): number {
    const [slacks, multipliers, aim] = [this.#slacks, this.#multipliers, this.#aim()];
    const [slackSteps, multiplierSteps] = [slacks.slice(), slacks.slice()];
    let [primal, dual] = [1, 1];
    this.#forEachLimit((limit, unknowns, row) => {
      let change = 0;
      for (let k = 0; k < row.length; k++) change -= row[k] * step[unknowns[k]];
      const pull = (aim - multipliers[limit] * (slacks[limit] + change)) / slacks[limit];
      slackSteps[limit] = change;
      multiplierSteps[limit] = pull;
      if (change < 0) primal = Math.min(primal, (-STEP_SHARE * slacks[limit]) / change);
      if (pull < 0) dual = Math.min(dual, (-STEP_SHARE * multipliers[limit]) / pull);
    });
    this.#gap = 0;
    for (let limit = 0; limit < slacks.length; limit++) {
      slacks[limit] += primal * slackSteps[limit];
      multipliers[limit] += dual * multiplierSteps[limit];
      this.#gap += (slacks[limit] * multipliers[limit]) / slacks.length;
    }
    this.#lastShare = Math.min(primal, dual);
    return primal;
  }

  #aim(): number {
    return Math.max(Math.max(CENTRING, (1 - this.#lastShare) ** 2) * this.#gap, LAST_GAP);
  }

  /** Gives each limit's left side: the unknowns in it, and their coefficients. */
  #forEachLimit(visit: (limit: number, unknowns: Int32Array, row: Float64Array) => void): void {
    const size = 3 * this.#rooms.length;
    const [unknowns, row] = [Int32Array.of(0, 1, 2, size), Float64Array.of(0, 0, 0, 1)];
    this.#rooms.forEach(({ slopes }, i) => {
      for (let k = 0; k < 3; k++) unknowns[k] = 3 * i + k;
      for (let limit = 0; limit < LIMIT_COUNT; limit++) {
        for (let k = 0; k < 3; k++) row[k] = slopes[3 * limit + k];
        visit(i * LIMIT_COUNT + limit, unknowns, row);
      }
    });
    const [lowering, raising, unknown] = [Float64Array.of(-1), Float64Array.of(1), Int32Array.of(size)];
    let limit = this.#rooms.length * LIMIT_COUNT;
    visit(limit++, unknown, lowering);
    for (unknown[0] = 0; unknown[0] < size; unknown[0]++) {
      visit(limit++, unknown, lowering);
      visit(limit++, unknown, raising);
    }
  }
}
