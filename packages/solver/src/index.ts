export { correctPairs, type CorrectPairsOptions } from './correct-pairs.ts';
export { gsDiff, rsConstAcc, rsConstVel, type RollingShutterOptions } from './differential-models.ts';
export { estimateMotion, type EstimateMotionOptions } from './estimate-motion.ts';
export { gsDisc, type GsDiscOptions } from './gs-disc.ts';
export { ransac, type Consensus, type RansacOptions, type RansacProblem } from './ransac.ts';
export type { RobustOptions } from './robust-fit.ts';
export { fitTrajectory, type FitTrajectoryOptions } from './trajectory/fit-trajectory.ts';
export { stabilize, type StabilizeOptions } from './trajectory/stabilize.ts';
export { correctDiffSfm, fitDiffSfm, type DiffSfmOptions } from './diffsfm/diffsfm.ts';
