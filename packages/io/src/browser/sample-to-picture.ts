import { createYuv, planesOf, toYuv, type Size, type YuvColour, type YuvPicture } from '@rollstitch/core';
import type { VideoSample } from 'mediabunny';
import { drawToPicture } from './canvas.ts';

/** How a video's pictures are loaded. */
export interface PictureCoding extends Size {
  readonly colour: YuvColour;
  /** Whether the browser must first take its colours to sRGB, as for HDR and wide gamuts. */
  readonly isRedrawn: boolean;
}

/**
 * A decoded frame's planes as stored. What is not 8-bit 4:2:0, HDR above all, the browser first draws in sRGB.
 */
export async function sampleToPicture(sample: VideoSample, video: PictureCoding): Promise<YuvPicture> {
  const frame = sample.toVideoFrame();
  try {
    const isStored = !video.isRedrawn && sample.codedWidth === video.width && sample.codedHeight === video.height;
    if (isStored && frame.format === 'I420') return await copyPlanar(frame, createYuv(video, video.colour));
    if (isStored && frame.format === 'NV12') return await copyInterleaved(frame, createYuv(video, video.colour));
    return toYuv(drawToPicture(frame, video), video.colour);
  } finally {
    frame.close();
  }
}

/** Without a layout, WebCodecs packs the planes one after another, as pictures have them. */
async function copyPlanar(frame: VideoFrame, picture: YuvPicture): Promise<YuvPicture> {
  await frame.copyTo(picture.data);
  return picture;
}

/** Hardware decoders give U and V in turns. */
async function copyInterleaved(frame: VideoFrame, picture: YuvPicture): Promise<YuvPicture> {
  await frame.copyTo(picture.data);
  const [{ data: y }, { data: u }, { data: v }] = planesOf(picture);
  const pairs = picture.data.slice(y.length);
  for (let i = 0; i < u.length; i++) {
    u[i] = pairs[2 * i];
    v[i] = pairs[2 * i + 1];
  }
  return picture;
}
