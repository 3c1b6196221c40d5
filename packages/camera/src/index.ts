export type { CameraPose } from './flow.ts';
export { project, unproject, USUAL_LENS } from './lens.ts';
export { calmPoseAt, orientationsOf, zoomAt } from './path.ts';
export { fitPoseChange } from './pose-change.ts';
export { halfSide, sensorWarp, type Sensor } from './sensor.ts';
export { clockOf, poseWarp, warpToMoment } from './warps.ts';
export { checkCameraOptions, estimateClipMotion, type CameraOptions, type MotionOptions } from './estimate.ts';
export { followClip, type FollowedClip, type FollowedFrame } from './follow-clip.ts';
export { findDominantChange } from './steps/step.ts';
