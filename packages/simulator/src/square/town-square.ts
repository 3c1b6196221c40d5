import type { Card } from '../card.ts';
import { bench, cafeTable, lampPost, planter, tree } from './furniture.ts';
import { ground } from './ground.ts';
import { terrace } from './houses.ts';
import { clouds } from './sky.ts';
import { clockTower } from './tower.ts';
import { tram } from './tram.ts';

let scenes: { readonly still: readonly Card[]; readonly withTram: readonly Card[] } | undefined;

/** The simulator's scene. The camera starts in its middle and looks north, up a street to a clock tower. */
export function townSquare(withTram: boolean): readonly Card[] {
  if (!scenes) {
    const still = [...furniture(), ...buildings(), ...ground(), clouds()];
    scenes = { still, withTram: [tram(), ...still] };
  }
  return withTram ? scenes.withTram : scenes.still;
}

/** Positions are metres east and north of the middle. */
function buildings(): Card[] {
  return [
    ...terrace([-31, 30], [0.8, 30], 67),
    ...terrace([9.8, 30], [33, 30], 0),
    ...terrace([32, 31], [32, -31], 3),
    ...terrace([33, -30], [-31, -30], 10),
    ...terrace([-30, -31], [-30, 31], 18),
    // The street to the north, whose houses are seen too nearly edge on for painted roofs, and those that close it.
    ...terrace([0.9, 30], [4, 62], 36, 'flat'),
    ...terrace([16, 62], [9.9, 30], 41, 'flat'),
    ...terrace([-12, 74], [38, 74], 46),
    clockTower(10.5, 70),
  ];
}

/** It leaves room for the camera's paths along both axes, and for the tram. */
function furniture(): Card[] {
  // prettier-ignore
  const [lamps, trees, planters, benches] = [
    [[-3.6, 9.5], [6.2, 14.5], [-9.5, 21], [20, 6], [12, -11], [-2.5, -13], [-13, -5], [-16, 8.5]],
    [[-14.5, 22, 7.5], [17, 21, 8], [23, -6, 7], [9, -22, 8], [-17, -19, 8.5], [-23, 3, 7]],
    [[3.4, 10], [-6.5, 14.5], [10.5, -3.5], [3.5, -11], [-10, -8], [-19, 2.5]],
    [[9, 16], [17, -6], [-6, -15], [-17, -3.5]],
  ];
  return [
    ...lamps.map(([x, z]) => lampPost(x, z)),
    ...trees.map(([x, z, height]) => tree(x, z, height)),
    ...planters.map(([x, z]) => planter(x, z)),
    ...benches.map(([x, z]) => bench(x, z)),
    cafeTable(-5.5, 23, 0xc9403a),
    cafeTable(-1.8, 24.5, 0xf0e6cf),
    cafeTable(25, 8, 0xf0e6cf),
    cafeTable(24, 4, 0x2f7f86),
    cafeTable(-3, -24, 0xe2a93b),
  ];
}
