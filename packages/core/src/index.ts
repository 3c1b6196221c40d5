export { clamp, mean, median, quantile, type Matrix3 } from '@rollstitch/math';
export { shrink, toGrey, toRgba, toRgba16, toYuv, turnUpright } from './convert.ts';
export type { CameraPath, ClipMotion, Lens, Spline, TimedFrame, Timeline } from './clip-motion.ts';
export { followCorrection } from './correction.ts';
export type {
  BlendedFrame,
  Correction,
  CorrectionWarps,
  Neighbour,
  RectifiedFrame,
  TrajectoryCorrection,
} from './correction.ts';
export type { DifferentialModel, DifferentialMotion } from './differential.ts';
export { displacementWarp } from './displacement.ts';
export { fitDisplacement, type FieldStiffness } from './displacement-field.ts';
export { invalidOption, RollstitchError, type ErrorCode } from './errors.ts';
export { createFrames, loadDeep, loadGrey } from './frame.ts';
export type { CreateFramesOptions, Footage, Frame, Loader } from './frame.ts';
export { centreOf, distance, outlineOf, type Point, type Rect, type Size } from './geometry.ts';
export type { FrameMap, Layout, Panorama, Placement, Projection } from './layout.ts';
export { Matches, type FramePair, type Match, type PairMatcher } from './matches.ts';
export { homographyWarp } from './homography.ts';
export type { AlignedPair, Fit, Motion, RectifyingMotion } from './motion.ts';
export { findName } from './names.ts';
export { uprightSize, uprightWarp, type Orientation, type Oriented } from './orientation.ts';
export { createGrey, createRgba, createYuv, planesOf } from './picture.ts';
export type { DeepPicture, DeepYuvPicture, Rgba16Picture } from './picture.ts';
export type { GreyPicture, Picture, RgbaPicture, YuvColour, YuvPicture } from './picture.ts';
export type { Pose } from './pose.ts';
export { READOUT_DIRECTIONS, scanClock, scanTime } from './readout.ts';
export type {
  Readout,
  ReadoutDirection,
  ReadoutEstimate,
  ReadoutOptions,
  ReferenceScanline,
  ScanClock,
} from './readout.ts';
export type { Progress, Reporting } from './reporting.ts';
export { createCollectingStage, createStage } from './stage.ts';
export { limitThreads } from './threads.ts';
export { longerSide } from './two-view.ts';
export type { Field, HomographyMotion, MatchedPictures, MotionModel } from './two-view.ts';
export { createGrid, sampleGrid, type FlowEstimator, type VectorGrid } from './vector-grid.ts';
export { composeWarps, IDENTITY_WARP, invertWarp, NOWHERE, resizeWarp, scaleWarp } from './warp.ts';
export type { PointMap, Warp } from './warp.ts';
