import { expose, transfer } from 'comlink';
import type { News, Pyramid } from '../results.ts';
import { analyze } from './analyze.ts';
import { duel } from './duel.ts';
import { encodeMotion, encodeRectified, encodeStitched } from './encode.ts';
import { listMethods, openClip } from './footage.ts';
import { inspectFrame } from './inspect.ts';
import { rank } from './rank.ts';
import { renderSample } from './sample.ts';
import { drawStill, drawTaken } from './stills.ts';
import { listPanoramas, stitchJob } from './stitch.ts';
import { Task } from './task.ts';
import { track } from './tracks.ts';

const CALLS = {
  listMethods,
  openClip,
  renderSample,
  track,
  stitchJob,
  analyze,
  drawTaken,
  drawStill,
  inspectFrame,
  listPanoramas,
  duel,
  rank,
  encodeStitched,
  encodeRectified,
  encodeMotion,
};

/** What the page can ask of a worker. Each call takes one request and a task. */
export type Calls = typeof CALLS;

let running = new AbortController();
let lastRequest: Readonly<Record<string, unknown>> = {};

const worker = {
  /** The request's fields that are named in `unchanged` are those of the call before, and are not sent again. */
  async call(name: keyof Calls, changed: object, unchanged: string[], tell: (news: News) => void): Promise<unknown> {
    const controller = (running = new AbortController());
    lastRequest = { ...Object.fromEntries(unchanged.map((field) => [field, lastRequest[field]])), ...changed };
    try {
      const task = new Task(controller.signal, (news) => void tell(moving(news)));
      return moving(await CALLS[name](lastRequest as never, task));
    } finally {
      controller.abort();
    }
  },
  abort: (): void => running.abort(),
};

/** Pictures are large and the worker keeps none, so their pixels are moved and not copied. */
function moving<T extends object>(message: T): T {
  const levels = 'pyramid' in message ? (message.pyramid as Pyramid) : [];
  const bitmaps = Object.values(message).filter((value) => value instanceof ImageBitmap);
  return transfer(message, [...levels.map(({ data }) => data.buffer as ArrayBuffer), ...bitmaps]);
}

/** The worker as comlink exposes it. */
export type WorkerApi = typeof worker;

expose(worker);
