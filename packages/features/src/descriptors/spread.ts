import type { Point, Size } from '@rollstitch/core';

const CELL_COUNT = 64;

/** A detector's candidate. */
export interface Candidate {
  readonly pt: Point;
  readonly response: number;
}

/** At most `count` candidates, dealt from the cells of a grid in turn, strongest first, so that no part is left bare. */
export function spread<T extends Candidate>(candidates: readonly T[], { width, height }: Size, count: number): T[] {
  const side = Math.sqrt((width * height) / CELL_COUNT);
  const columns = Math.ceil(width / side);
  const dealt = new Map<number, number>();
  return [...candidates]
    .sort((a, b) => b.response - a.response)
    .map((candidate) => {
      const cell = Math.floor(candidate.pt.y / side) * columns + Math.floor(candidate.pt.x / side);
      const turn = dealt.get(cell) ?? 0;
      dealt.set(cell, turn + 1);
      return { candidate, turn };
    })
    .sort((a, b) => a.turn - b.turn)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}
