export { compareMethods, type CompareMethodsOptions } from './compare/compare-methods.ts';
export type { Comparison, Contender, MethodScore } from './compare/comparison.ts';
export { scorePair, type ScoredPair } from './compare/score-pair.ts';
export { nccRmse, psnr, reprojectionErrors, ssim } from './metrics.ts';
export { comparisonTable } from './report/comparison-columns.ts';
export { comparisonFiles, comparisonToJson } from './report/comparison-files.ts';
export { reproductionFiles, reproductionTable } from './report/reproduction-files.ts';
export { reproducePaper, type ReproducePaperOptions, type Reproduction } from './reproduce/reproduce-paper.ts';
