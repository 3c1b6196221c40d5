import { clamp, composeWarps, createGrid, displacementWarp, longerSide } from '@rollstitch/core';
import type {
  DifferentialMotion,
  Field,
  HomographyMotion,
  Matches,
  Motion,
  Point,
  PointMap,
  RectifyingMotion,
  Size,
} from '@rollstitch/core';
import { betaOf, checkRange, checkWhole, differentialMotion, flowOf, toFlowSamples } from '@rollstitch/core/internal';
import { NormalEquations } from '@rollstitch/math';
import { crossValidate } from './cross-validate.ts';
import { supportedField, type SupportOptions } from './support.ts';

/** Options of {@link mesh} and {@link rsMesh}. */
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

/** What a match asks of the mesh: that its shift at `point`, times `beta`, be `rest`. */
interface DataTerm {
  readonly point: Point;
  readonly beta: number;
  readonly rest: Point;
}

/** The authors search from 0.3 to 3. With a few well-tracked corners to a cell, slacker meshes often fit better. */
const ALPHAS = [0.01, 0.03, 0.1, 0.3, 1, 3];
/** A motion's local flow has square cells, this many to one of the mesh. Fewer round off its creases. */
const SAMPLES_PER_CELL = 8;

/**
 * The as-similar-as-possible mesh of Liu et al. (2013). After the global homography, vertices move so that the matches
 * in each cell line up while each triangle keeps its shape.
 *
 * @example
 * pairs.pipe(estimateMotion(gsDisc()), fitField(mesh()));
 */
export function mesh(options: MeshOptions = {}): Field<HomographyMotion> {
  return meshField(
    options,
    (matches, { warp }: HomographyMotion) =>
      Array.from(matches, ({ x1, y1, x2, y2 }) => {
        const { x, y } = warp.inverse({ x: x2, y: y2 });
        return { point: { x: x1, y: y1 }, beta: 1, rest: { x: x - x1, y: y - y1 } };
      }),
    (shiftAt, { cell }, { warp }) => ({
      warp: composeWarps({ ...displacementWarp(shiftAt), detailPx: Math.min(cell.width, cell.height) / 2 }, warp),
    }),
  );
}

/**
 * The paper's model inside that mesh, which it leaves as future work. The vertices add to the flow of H, so a match
 * moves by β times their sum (Eq. 11), and the mesh can rectify.
 *
 * @example
 * pairs.pipe(estimateMotion(rsConstAcc()), fitField(rsMesh()));
 */
export function rsMesh(options: MeshOptions = {}): Field<DifferentialMotion, RectifyingMotion> {
  return meshField(
    options,
    (matches, { model: { size, readout, homography, acceleration } }: DifferentialMotion) => {
      const samples = toFlowSamples(matches, size, readout);
      const globalFlow = flowOf(homography, size);
      return Array.from(matches, ({ x1, y1, x2, y2 }, i) => {
        const point = { x: x1, y: y1 };
        const [beta, flow] = [betaOf(samples, i, acceleration), globalFlow(point)];
        return { point, beta, rest: { x: x2 - x1 - beta * flow.x, y: y2 - y1 - beta * flow.y } };
      });
    },
    (shiftAt, { cells }, { model }) => {
      const spacing = longerSide(model.size) / Math.min(cells * SAMPLES_PER_CELL, 256);
      return differentialMotion({ ...model, localFlow: createGrid(model.size, spacing, shiftAt) });
    },
  );
}

function meshField<In extends Motion, Out extends Motion>(
  { cells = 16, alpha, ...options }: MeshOptions,
  termsOf: (matches: Matches, motion: In) => DataTerm[],
  toMotion: (shiftAt: PointMap, lattice: Lattice, motion: In) => Out,
): Field<In, Out> {
  checkWhole('cells', cells, 1, 64);
  if (alpha !== undefined) checkRange('alpha', alpha, 1e-6, 1e6);
  const withAlpha = (weight: number): Field<In, Out> =>
    supportedField(options, ({ from, matches }, motion: In) => {
      const lattice = { cells, cell: { width: from.width / cells, height: from.height / cells } };
      const shifts = fitShifts(lattice, termsOf(matches, motion), weight);
      return shifts && toMotion((point) => shiftAt(lattice, shifts, point), lattice, motion);
    });
  return alpha === undefined ? crossValidate(ALPHAS.map(withAlpha), options) : withAlpha(alpha);
}

function fitShifts(lattice: Lattice, terms: readonly DataTerm[], alpha: number): Float64Array | undefined {
  const side = lattice.cells + 1;
  const equations = new NormalEquations(2 * side * side, (row) => row - 2 * side - 3);
  for (const { point, beta, rest } of terms) {
    if (!Number.isFinite(rest.x)) continue;
    const { unknowns, weights } = cornersOf(lattice, point);
    const [downward, scaled] = [unknowns.map((unknown) => unknown + 1), weights.map((weight) => beta * weight)];
    equations.addEquation(unknowns, scaled, rest.x);
    equations.addEquation(downward, scaled, rest.y);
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
