// The paper's two estimators on their own, once the JavaScript engine has warmed up.
import { median } from '@rollstitch/core';
import { rsApap } from '@rollstitch/field';
import { simulateMatches } from '@rollstitch/simulator';
import { rsConstAcc } from '@rollstitch/solver';
import { printTable } from './table.mjs';

const WARM_UP_RUNS = 10;
const RUNS = 30;

/** RANSAC without its early stop, and the field on every match. */
export function benchSolvers() {
  const scene = { count: 2000, acceleration: 0.5, noisePx: 0.5 };
  const spoilt = simulateMatches({ ...scene, outlierShare: 0.3 });
  const model = rsConstAcc({ readoutRatio: 1, maxTrials: 1000, confidence: 1 });
  const uneven = simulateMatches({ ...scene, relief: 0.2 });
  const { motion } = model(uneven);
  const field = rsApap({ cells: 64 });
  printTable(
    ['2,000 matches', 'time'],
    [
      ['RS 5-point RANSAC, 1,000 trials, 30% outliers', timeOf(() => model(spoilt))],
      ['RS-APAP field, 64×36 cells', timeOf(() => field(uneven, motion).motion.warp.forward({ x: 0, y: 0 }))],
    ],
  );
}

function timeOf(work) {
  const times = Array.from({ length: WARM_UP_RUNS + RUNS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return `${median(times.slice(WARM_UP_RUNS)).toFixed(1)} ms`;
}
