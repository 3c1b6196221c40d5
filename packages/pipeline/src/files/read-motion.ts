import { createCollectingStage, uprightSize, type ClipMotion, type Frame, type Oriented } from '@rollstitch/core';
import { pipe, type OperatorFunction } from 'rxjs';
import { trimBars } from '../bars/trim-bars.ts';
import { haveFingerprints, tellingRun } from './fingerprint.ts';
import type { SavedMotion } from './motion-schema.ts';
import { readText, refusal, type UserFile } from './text.ts';
import { turnMotion } from './turn-motion.ts';
import { HEADER } from './write-motion.ts';

/** By how much scaling to even sides, and trimming black bars, may change the ratio of a picture's sides. */
const SHAPE_TOLERANCE = 0.04;
const AGAIN = 'Save it again with rollstitch analyze';

/**
 * The motion that a file holds for these frames, to be given as `motion`. They may be any part of the clip that was
 * analysed, at any resolution. A few are decoded, to make sure that it is that clip.
 *
 * @example
 * const motion = await lastValueFrom(readFrames('walk.mp4').pipe(readMotion(file)));
 */
export function readMotion(file: UserFile): OperatorFunction<Frame, ClipMotion> {
  return pipe(
    trimBars(),
    createCollectingStage(async (frames: readonly Frame[], signal) => {
      const saved = await parse(file);
      await checkClip(saved, frames, file, signal);
      return turnMotion(motionOf(saved), saved.clip.exifOrientation, frames[0].orientation);
    }),
  );
}

async function parse(file: UserFile): Promise<SavedMotion> {
  const text = await readText(file);
  const foreign = 'it is not a motion file. Give one that rollstitch analyze saved';
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    if (text && !text.includes(HEADER.format)) throw refusal(file, foreign, error);
    const [, position] = /position (\d+)/.exec(String(error)) ?? [];
    const place = position ? ` in line ${text.slice(0, Number(position)).split('\n').length}` : '';
    const fault = !text
      ? 'empty'
      : text.split('{').length > text.split('}').length
        ? 'cut off'
        : `not valid JSON${place}`;
    throw refusal(file, `it is ${fault}. ${AGAIN}`, error);
  }
  const { format, version } = Object(content) as Record<string, unknown>;
  if (format !== HEADER.format) throw refusal(file, foreign);
  if (typeof version === 'number' && version > HEADER.version) {
    throw refusal(
      file,
      `its format has version ${version}, and this rollstitch reads ${HEADER.version}. Update rollstitch`,
    );
  }
  const saved = (await import('./motion-schema.ts')).parseMotion(content);
  if (typeof saved === 'string') throw refusal(file, `it is damaged: ${saved}. ${AGAIN}`);
  return saved;
}

async function checkClip(
  saved: SavedMotion,
  frames: readonly Frame[],
  file: UserFile,
  signal: AbortSignal,
): Promise<void> {
  const { clip } = saved;
  const { name } = frames[0].footage;
  const byIndex = new Map(saved.frames.map(({ index, fingerprint }) => [index, fingerprint]));
  const known = frames.filter(({ index }) => byIndex.has(index));
  const prints = known.map(({ index }) => Uint8Array.from(atob(byIndex.get(index) ?? ''), (c) => c.charCodeAt(0)));
  const [first, last] = [saved.frames[0].index, saved.frames[saved.frames.length - 1].index];

  const hasRun = (start: number, end?: number): Promise<boolean> =>
    haveFingerprints(known.slice(start, end), prints.slice(start, end), signal);
  const isShapedAlike =
    Math.abs(shapeOf({ ...clip, orientation: clip.exifOrientation }) / shapeOf(frames[0]) - 1) <= SHAPE_TOLERANCE;
  // Clips may share an opening title, so one that is not as long as the analysed one must also end as it should.
  const isSameClip = async (): Promise<boolean> =>
    (await hasRun(...tellingRun(prints))) && (frames.at(-1)?.index === last || (await hasRun(-1)));
  if (!isShapedAlike || (known.length > 0 && !(await isSameClip()))) {
    const reason = `it holds the motion of another clip (${clip.name}), or of another cut of it`;
    throw refusal(file, `${reason}. Run rollstitch analyze on ${name}`);
  }
  const missing = frames.find(({ index }) => !byIndex.has(index));
  if (!missing) return;
  const [start, end] = [saved.frames[0], saved.frames[saved.frames.length - 1]].map(({ timestamp }) =>
    timestamp.toFixed(2),
  );
  throw refusal(
    file,
    `it covers frames ${first} to ${last} (${start} to ${end} s), and not frame ${missing.index} of ${name}. ` +
      'Keep within them with `from` and `to`, or analyse more of the clip',
  );
}

/** Width over height, as displayed. */
function shapeOf(picture: Oriented & Pick<Frame, 'pixelAspect'>): number {
  const { width, height } = uprightSize({ ...picture, width: picture.width * picture.pixelAspect });
  return width / height;
}

function motionOf({ period, readout, lens, shots, frames }: SavedMotion): ClipMotion {
  const timed = frames.map(
    ({ index, shot, time, repeated = false, tracked = true, parallax, sharpness, brightness }) => ({
      index,
      shot,
      time,
      repeated,
      tracked,
      parallax,
      sharpness,
      brightness,
    }),
  );
  return { timeline: { period, frames: timed }, readout, lens, shots };
}
