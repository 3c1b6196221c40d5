import { clamp, composeWarps, displacementWarp } from '@rollstitch/core';
import type { Field, HomographyMotion, Match, Point, Size } from '@rollstitch/core';
import { checkRange, checkWhole } from '@rollstitch/core/internal';
import { NormalEquations } from '@rollstitch/math';
import { supportedField, type SupportOptions } from './support.ts';

/** Options of {@link mesh}. */
export interface MeshOptions extends SupportOptions {
  /** Cells along each side. Default 16. */
  readonly cells?: number;
  /** α, the weight of keeping the cells' shapes. Default: the one from 0.01 to 3 that fits best. */
  readonly alpha?: number;
}

/** A mesh of `cells` by `cells` rectangles. Vertex i has the unknowns 2i and 2i + 1: how far it moves. */
interface Lattice {
  readonly cells: number;
  readonly cell: Size;
}

/** The authors search from 0.3 to 3. With a few well-tracked corners to a cell, slacker meshes often fit better. */
const ALPHAS = [0.01, 0.03, 0.1, 0.3, 1, 3];
/** Each α is judged on every fifth match after a fit to the others. On those it was fitted to, the least always wins. */
const JUDGE_EVERY = 5;

/**
 * The as-similar-as-possible mesh of Liu et al. (2013). After the global homography, vertices move so that the matches
 * in each cell line up while each triangle keeps its shape.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()), fitField(mesh()));
 */
export function mesh({ cells = 16, alpha, ...options }: MeshOptions = {}): Field<HomographyMotion> {
  checkWhole('cells', cells, 1, 64);
  if (alpha !== undefined) checkRange('alpha', alpha, 1e-6, 1e6);
  return supportedField(options, ({ from, matches }, { warp }: HomographyMotion) => {
    const lattice = { cells, cell: { width: from.width / cells, height: from.height / cells } };
    const prewarped = [...matches]
      .map((match) => {
        const { x, y } = warp.inverse({ x: match.x2, y: match.y2 });
        return { ...match, x2: x, y2: y };
      })
      .filter(({ x2 }) => Number.isFinite(x2));
    const shifts = fitShifts(lattice, prewarped, alpha ?? chooseAlpha(lattice, prewarped));
    if (!shifts) return undefined;
    const local = displacementWarp((point) => shiftAt(lattice, shifts, point));
    return { warp: composeWarps({ ...local, detailPx: Math.min(lattice.cell.width, lattice.cell.height) / 2 }, warp) };
  });
}

function chooseAlpha(lattice: Lattice, matches: readonly Match[]): number {
  const fitted = matches.filter((_, i) => i % JUDGE_EVERY !== 0);
  const judges = matches.filter((_, i) => i % JUDGE_EVERY === 0);
  const errors = ALPHAS.map((alpha) => {
    const shifts = fitShifts(lattice, fitted, alpha);
    if (!shifts) return Infinity;
    return judges.reduce((sum, { x1, y1, x2, y2 }) => {
      const { x, y } = shiftAt(lattice, shifts, { x: x1, y: y1 });
      return sum + Math.hypot(x1 + x - x2, y1 + y - y2);
    }, 0);
  });
  return ALPHAS[errors.indexOf(Math.min(...errors))];
}

function fitShifts(lattice: Lattice, matches: readonly Match[], alpha: number): Float64Array | undefined {
  const side = lattice.cells + 1;
  const equations = new NormalEquations(2 * side * side, (row) => row - 2 * side - 3);
  for (const { x1, y1, x2, y2 } of matches) {
    const { unknowns, weights } = cornersOf(lattice, { x: x1, y: y1 });
    equations.addEquation(unknowns, weights, x2 - x1);
    equations.addEquation(
      unknowns.map((unknown) => unknown + 1),
      weights,
      y2 - y1,
    );
  }
  addSimilarityTerms(equations, lattice, alpha);
  return equations.solve();
}

/** At each corner of each cell, one edge stays the other turned by a right angle and scaled as it was. */
function addSimilarityTerms(equations: NormalEquations, { cells, cell }: Lattice, alpha: number): void {
  const down = 2 * (cells + 1);
  for (let row = 0; row < cells; row++) {
    for (let column = 0; column < cells; column++) {
      const first = row * down + 2 * column;
      const clockwise = [first, first + 2, first + down + 2, first + down];
      for (const [i, corner] of clockwise.entries()) {
        const [next, previous] = [clockwise[(i + 1) % 4], clockwise[(i + 3) % 4]];
        const s = i % 2 === 0 ? cell.height / cell.width : cell.width / cell.height;
        equations.addEquation([previous, corner, next + 1, corner + 1], [1, -1, s, -s], 0, alpha);
        equations.addEquation([previous + 1, corner + 1, next, corner], [1, -1, -s, s], 0, alpha);
      }
    }
  }
}

function shiftAt(lattice: Lattice, shifts: Float64Array, point: Point): Point {
  const { unknowns, weights } = cornersOf(lattice, point);
  let [x, y] = [0, 0];
  for (let i = 0; i < 4; i++) {
    x += weights[i] * shifts[unknowns[i]];
    y += weights[i] * shifts[unknowns[i] + 1];
  }
  return { x, y };
}

/** The x unknowns of the four vertices round a point, with their bilinear weights. */
function cornersOf({ cells, cell }: Lattice, point: Point): { unknowns: number[]; weights: number[] } {
  const x = clamp((point.x + 0.5) / cell.width, 0, cells);
  const y = clamp((point.y + 0.5) / cell.height, 0, cells);
  const [column, row] = [Math.min(x | 0, cells - 1), Math.min(y | 0, cells - 1)];
  const [s, t] = [x - column, y - row];
  const down = 2 * (cells + 1);
  const first = row * down + 2 * column;
  return {
    unknowns: [first, first + 2, first + down, first + down + 2],
    weights: [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t],
  };
}
