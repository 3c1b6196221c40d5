import { describe, expect, test } from '@jest/globals';
import { createGrid, distance, homographyWarp, Matches, mean, outlineOf, READOUT_DIRECTIONS } from '@rollstitch/core';
import type { Fit, MatchedPictures, Matrix3, Point, PointMap, ReadoutDirection } from '@rollstitch/core';
import { differentialMotion } from '@rollstitch/core/internal';
import { createRandom, fitHomography, IDENTITY_MATRIX } from '@rollstitch/math';
import { simulateMatches } from '@rollstitch/simulator';
import fc from 'fast-check';
import { Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { apap } from './apap.ts';
import { crossValidate } from './cross-validate.ts';
import { mesh, rsMesh } from './mesh.ts';
import { mixture, rsMixture } from './mixture.ts';
import { rsApap } from './rs-apap.ts';

const size = { width: 1280, height: 720 };
const HOMOGRAPHY = [0.95, -0.1, 60, 0.08, 1.02, -30, -6e-5, 4e-5, 1];
const all = { tolerance: Infinity };

const globalMotion = (homography: Matrix3) => ({ homography, warp: homographyWarp(homography) });
const bestHomography = ({ matches }: MatchedPictures) => globalMotion(fitHomography(matches)!);
const rollingMotion = (h: number[], acceleration = 0, direction: ReadoutDirection = 'down') =>
  differentialMotion({
    size,
    readout: { ratio: 1, direction, source: 'given' },
    homography: Float64Array.from(h),
    acceleration,
  });
const AT_REST = Array<number>(8).fill(0);

function pairFollowing(map: PointMap, count = 400, seed = 0) {
  const random = createRandom(seed);
  const matches = Array.from({ length: count }, () => {
    const [x1, y1] = [random() * 1279, random() * 719];
    const { x: x2, y: y2 } = map({ x: x1, y: y1 });
    return { x1, y1, x2, y2 };
  });
  return { from: size, to: size, matches: Matches.from(matches) };
}

function blockShare(scanline: number, block: number) {
  const weights = Array.from({ length: 10 }, (_, i) => Math.exp(-((scanline - (i + 0.5) / 10) ** 2) / 0.02));
  return weights[block] / weights.reduce((a, b) => a + b);
}

function warpOf(fit: Fit) {
  if (!fit.ok) throw new Error(fit.reason);
  return fit.motion.warp;
}

/** The mean error at points that were not fitted. */
function errorOf(fit: Fit, truth: PointMap) {
  const unseen = [...pairFollowing(truth, 200, 77).matches];
  return mean(unseen.map(({ x1, y1, x2, y2 }) => distance(warpOf(fit).forward({ x: x1, y: y1 }), { x: x2, y: y2 })));
}

describe('data that a field fits exactly', () => {
  test.each(READOUT_DIRECTIONS)('rsApap: a rolling-shutter homography, read %s', (direction) => {
    const truth = rollingMotion([0.01, -0.02, 0.05, 0.02, 0.01, -0.03, 0.01, 0.02], 0.6, direction).warp.forward;
    expect(errorOf(rsApap(all)(pairFollowing(truth), rollingMotion(AT_REST, 0.6, direction)), truth)).toBeLessThan(
      0.005,
    );
  });

  test.each([
    ['rsMesh', rsMesh({ ...all, alpha: 1e-6 }), ({ x }: Point) => 9 * Math.max(0, 1 - Math.abs((x + 0.5) / 80 - 5))],
    ['rsMixture', rsMixture({ ...all, stiffness: 1e-6 }), ({ y }: Point) => 9 * blockShare((y + 0.5) / 720, 4)],
  ])('%s: a local flow of its own kind, which it also rectifies', (_, field, localFlowX) => {
    const global = rollingMotion([0.01, -0.02, 0.05, 0.02, 0.01, -0.03, 0.01, 0.02], 0.6);
    const localFlow = createGrid(size, 2.5, (vertex) => ({ x: localFlowX(vertex), y: 0 }));
    const truth = differentialMotion({ ...global.model, localFlow });
    const fit = field(pairFollowing(truth.warp.forward, 1500), global);
    expect(errorOf(fit, truth.warp.forward)).toBeLessThan(0.01);
    const rectifying = fit.ok && { ...fit, motion: { warp: fit.motion.rectifyingWarp('from', 'first') } };
    expect(errorOf(rectifying as Fit, truth.rectifyingWarp('from', 'first').forward)).toBeLessThan(0.01);
  });

  test('apap: a homography', () => {
    const truth = homographyWarp(HOMOGRAPHY).forward;
    expect(errorOf(apap(all)(pairFollowing(truth), globalMotion(HOMOGRAPHY.with(2, 90))), truth)).toBeLessThan(0.005);
  });

  test('mesh: a similarity before the homography, however stiff the mesh', () => {
    const similarity = homographyWarp([1.01, -0.02, 5, 0.02, 1.01, -3, 0, 0, 1]);
    const truth = (point: Point) => homographyWarp(HOMOGRAPHY).forward(similarity.forward(point));
    expect(errorOf(mesh(all)(pairFollowing(truth), globalMotion(HOMOGRAPHY)), truth)).toBeLessThan(1e-6);
  });

  test('mesh: vertices moved at will, if the mesh is slack', () => {
    const tent = (offset: number) => Math.max(0, 1 - Math.abs(offset));
    const truth = ({ x, y }: Point) => ({ x: x + 6 * tent((x + 0.5) / 80 - 5) * tent((y + 0.5) / 45 - 9), y });
    const fit = mesh({ alpha: 1e-6 })(pairFollowing(truth, 3000), globalMotion(IDENTITY_MATRIX));
    expect(distance(warpOf(fit).forward({ x: 399.5, y: 404.5 }), { x: 405.5, y: 404.5 })).toBeLessThan(1e-3);
  });

  test.each(['down', 'left'] as const)(
    'mixture: ten homographies mixed over scanlines that run %s',
    (readoutDirection) => {
      const truth = (point: Point) => {
        const scanline = readoutDirection === 'down' ? (point.y + 0.5) / 720 : (point.x + 0.5) / 1280;
        const mixed = HOMOGRAPHY.map(() => 0);
        for (let block = 0; block < 10; block++) {
          const weight = Math.exp(-((scanline - (block + 0.5) / 10) ** 2) / 0.02);
          const own = HOMOGRAPHY.with(2, 60 + 8 * Math.sin(block)).with(3, 0.08 + 0.004 * Math.cos(block));
          own.forEach((entry, i) => (mixed[i] += weight * entry));
        }
        return homographyWarp(mixed).forward(point);
      };
      const pair = pairFollowing(truth);
      expect(
        errorOf(mixture({ ...all, readoutDirection, stiffness: 1e-6 })(pair, bestHomography(pair)), truth),
      ).toBeLessThan(0.002);
      expect(errorOf(mixture({ ...all, readoutDirection })(pair, bestHomography(pair)), truth)).toBeLessThan(0.1);
    },
  );
});

describe('against a direct solution of the weighted least squares', () => {
  const pair = simulateMatches({ count: 300, relief: 0.15, noisePx: 0.3, readoutRatio: 0 });
  const vertices = [
    { x: 200, y: 100 },
    { x: 640, y: 360 },
    { x: 1100, y: 600 },
  ];
  const scaled = [...pair.matches].map(({ x1, y1, x2, y2 }) =>
    [x1 - 640, y1 - 360, x2 - 640, y2 - 360].map((c) => c / 300),
  );
  const weightsAt = (vertex: Point) =>
    [...pair.matches].flatMap(({ x1, y1 }) => {
      const weight = Math.max(Math.exp(-(distance(vertex, { x: x1, y: y1 }) ** 2) / 128 ** 2), 0.01);
      return [weight, weight];
    });

  test.each(vertices)('rsApap at %j', (vertex) => {
    const b = (x: number, y: number) => [
      [x, y, 1, 0, 0, 0, -x * x, -x * y],
      [0, 0, 0, x, y, 1, -x * y, -y * y],
    ];
    const rows = new Matrix(scaled.flatMap(([x, y]) => b(x, y))).mulColumnVector(weightsAt(vertex));
    const flows = Matrix.columnVector(scaled.flatMap(([x, y, u, v]) => [u - x, v - y])).mulColumnVector(
      weightsAt(vertex),
    );
    const [u, v] = new Matrix(b((vertex.x - 640) / 300, (vertex.y - 360) / 300)).mmul(solve(rows, flows)).to1DArray();
    const { model } = rollingMotion(AT_REST);
    const fit = rsApap(all)(pair, differentialMotion({ ...model, readout: { ...model.readout, ratio: 0 } }));
    expect(distance(warpOf(fit).forward(vertex), { x: vertex.x + 300 * u, y: vertex.y + 300 * v })).toBeLessThan(0.05);
  });

  test.each(vertices)('apap at %j', (vertex) => {
    const rows = scaled.flatMap(([x, y, u, v]) => [
      [x, y, 1, 0, 0, 0, -u * x, -u * y, -u],
      [0, 0, 0, x, y, 1, -v * x, -v * y, -v],
    ]);
    const h = new SingularValueDecomposition(
      new Matrix(rows).mulColumnVector(weightsAt(vertex)),
    ).rightSingularVectors.getColumn(8);
    const { x, y } = homographyWarp(h.map((entry) => entry / h[8])).forward({
      x: (vertex.x - 640) / 300,
      y: (vertex.y - 360) / 300,
    });
    const fit = apap(all)(pair, bestHomography(pair));
    expect(distance(warpOf(fit).forward(vertex), { x: 640 + 300 * x, y: 360 + 300 * y })).toBeLessThan(0.05);
  });
});

describe.each<[string, (pair: MatchedPictures, options?: object) => Fit]>([
  ['rsApap', (pair, options) => rsApap(options)(pair, rollingMotion(AT_REST))],
  ['apap', (pair, options) => apap(options)(pair, globalMotion(IDENTITY_MATRIX))],
  ['mesh', (pair, options) => mesh(options)(pair, globalMotion(IDENTITY_MATRIX))],
  ['mixture', (pair, options) => mixture(options)(pair, globalMotion(IDENTITY_MATRIX))],
  ['rsMesh', (pair, options) => rsMesh(options)(pair, rollingMotion(AT_REST))],
  ['rsMixture', (pair, options) => rsMixture(options)(pair, rollingMotion(AT_REST))],
])('%s', (_, fit) => {
  const wobble = ({ x, y }: Point) => ({ x: x + 4 * Math.sin(y / 120), y: y + 2 * Math.cos(y / 150) });

  test('follows what no homography can, and ignores matches far from the motion', () => {
    const pair = pairFollowing(wobble, 1000);
    const strays = pairFollowing(({ x, y }) => ({ x: x + 80, y }), 200, 5).matches;
    expect(errorOf(fit({ ...pair, matches: Matches.from([...pair.matches, ...strays]) }), wobble)).toBeLessThan(0.4);
  });

  test('has no cracks, and an inverse that agrees', () => {
    const { forward, inverse } = warpOf(fit(pairFollowing(wobble)));
    for (let x = -100; x < 1400; x += 0.5) {
      const point = { x, y: x / 2 };
      expect(distance(forward(point), forward({ x: x + 0.5, y: x / 2 + 0.25 }))).toBeLessThan(0.65);
      expect(distance(inverse(forward(point)), point)).toBeLessThan(1e-3);
    }
  });

  test('gives a reason or finite numbers on few, crowded, collinear or repeated matches', () => {
    const extent = fc.constantFrom(0, 1e-9, 0.01, 1);
    fc.assert(
      fc.property(fc.nat(40), extent, extent, fc.constantFrom(0, 1), (count, across, down, noise) => {
        const random = createRandom(count);
        const matches = [...pairFollowing(wobble, count).matches].map((match) => {
          const [x1, y1] = [across * match.x1, down * match.y1];
          return { x1, y1, x2: x1 + noise * random(), y2: y1 + noise * random() };
        });
        const result = fit({ from: size, to: size, matches: Matches.from(matches) }, { cells: 8 });
        const corners = result.ok ? outlineOf(size, 2).map(result.motion.warp.forward) : [];
        expect(corners.filter(({ x, y }) => !Number.isFinite(x + y))).toEqual([]);
      }),
      { numRuns: 60 },
    );
  });
});

test('crossValidate takes the slack field for a wobble, and the stiff one for noise', () => {
  const [slack, stiff] = [0.04, 2].map((sigma) => apap({ sigma, cells: 32 }));
  const random = createRandom(1);
  const wobbly = pairFollowing(({ x, y }) => ({ x: x + 4 * Math.sin(y / 120), y }));
  const noisy = pairFollowing(({ x, y }) => ({ x: x + random() - 0.5, y: y + random() - 0.5 }));
  const landing = (field: typeof slack, pair: MatchedPictures) =>
    warpOf(field(pair, globalMotion(IDENTITY_MATRIX))).forward({ x: 300, y: 200 });
  expect(landing(crossValidate([slack, stiff]), wobbly)).toEqual(landing(slack, wobbly));
  expect(landing(crossValidate([slack, stiff]), noisy)).toEqual(landing(stiff, noisy));
});

test('impossible options are refused when the field is made', () => {
  expect(() => rsApap({ sigma: 0 })).toThrow(/sigma/);
  expect(() => apap({ tau: 2 })).toThrow(/tau/);
  expect(() => mesh({ cells: 2.5 })).toThrow(/cells/);
  expect(() => mixture({ tolerance: -1 })).toThrow(/tolerance/);
});
