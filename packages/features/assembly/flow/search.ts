import { Field } from './field';
import { Grid, vectorAt } from './grid';
import { costAt, patch, patchCount, patchStart, Placement, SIDE, takePatch } from './patch';

const PLACEMENT_BYTES = <i32>offsetof<Placement>();
const DESCENT_STEPS = 3;
const SETTLED_PX: f32 = 0.05;
/** A candidate this near the present remainder would descend to the same place. */
const SAME_PX: f32 = 0.4;
/** A neighbour's remainder must be this many times better, so that chance matches do not spread. */
const NEIGHBOUR_HANDICAP: f32 = 1.2;

/**
 * Finds the remainder of each patch, `step` pixels apart: the best of the coarser level's, none, the `hints`, and those
 * of the neighbours already visited, refined by inverse-compositional descent. Passes alternate in direction.
 */
export function searchPatches(
  field: Field,
  coarser: Field | null,
  placements: usize,
  step: i32,
  passes: i32,
  hints: usize,
  hintCount: i32,
  scale: f32,
): void {
  const across = patchCount(field.source.width, step);
  const down = patchCount(field.source.height, step);
  for (let pass = 0; pass < passes; pass++) {
    const way = pass & 1 ? -1 : 1;
    for (let j = 0; j < down; j++) {
      const row = way > 0 ? j : down - 1 - j;
      const top = patchStart(row, field.source.height, step);
      for (let i = 0; i < across; i++) {
        const column = way > 0 ? i : across - 1 - i;
        const left = patchStart(column, field.source.width, step);
        const address = placements + PLACEMENT_BYTES * (row * across + column);
        const placement = changetype<Placement>(address);
        takePatch(field, left, top);
        if (pass == 0) start(field, coarser, placement, left, top);
        for (let k = 0; pass == 0 && k < hintCount; k++) {
          takeHint(field, placement, changetype<Grid>(hints + k * offsetof<Grid>()), left, top, scale);
        }
        if (i > 0) adopt(field, placement, changetype<Placement>(address - way * PLACEMENT_BYTES));
        if (j > 0) adopt(field, placement, changetype<Placement>(address - way * PLACEMENT_BYTES * across));
        descend(field, placement);
      }
    }
  }
}

function start(field: Field, coarser: Field | null, placement: Placement, left: i32, top: i32): void {
  placement.x = placement.y = 0;
  if (coarser) {
    const at = coarser.remainder + ((top + SIDE / 2) >> 1) * coarser.stride + 4 * ((left + SIDE / 2) >> 1);
    placement.x = 2 * load<f32>(at);
    placement.y = 2 * load<f32>(at + coarser.plane);
  }
  placement.cost = costAt(field, placement.x, placement.y);
  consider(field, placement, 0, 0, 1);
}

function takeHint(field: Field, placement: Placement, hint: Grid, left: i32, top: i32, scale: f32): void {
  const middle = <f32>(SIDE - 1) / 2;
  const flow = vectorAt(hint, <f32>left + middle, <f32>top + middle, scale);
  const x = <f32>left + f32x4.extract_lane(flow, 0) - patch.x;
  consider(field, placement, x, <f32>top + f32x4.extract_lane(flow, 1) - patch.y, NEIGHBOUR_HANDICAP);
}

function adopt(field: Field, placement: Placement, neighbour: Placement): void {
  consider(field, placement, neighbour.x, neighbour.y, NEIGHBOUR_HANDICAP);
}

function consider(field: Field, placement: Placement, x: f32, y: f32, handicap: f32): void {
  if (abs(x - placement.x) + abs(y - placement.y) < SAME_PX) return;
  const cost = costAt(field, x, y);
  if (cost * handicap < placement.cost) place(placement, x, y, cost);
}

function descend(field: Field, placement: Placement): void {
  let x = placement.x;
  let y = placement.y;
  for (let k = 0; k < DESCENT_STEPS; k++) {
    const cost = costAt(field, x, y);
    if (cost > placement.cost) return;
    place(placement, x, y, cost);
    if (abs(patch.stepX) + abs(patch.stepY) < SETTLED_PX) return;
    x += patch.stepX;
    y += patch.stepY;
  }
}

function place(placement: Placement, x: f32, y: f32, cost: f32): void {
  placement.x = x;
  placement.y = y;
  placement.cost = cost;
}
