import { expose, transfer } from 'comlink';
import type { News } from '../results.ts';
import { analyze } from './analyze.ts';
import { encodeRectified, encodeStitched } from './encode.ts';
import { listMethods, openClip } from './footage.ts';
import { inspectFrame } from './inspect.ts';
import { renderSample } from './sample.ts';
import { scoreFrame } from './score.ts';
import { stitchJob } from './stitch.ts';
import { Task } from './task.ts';
import { track } from './tracks.ts';

const CALLS = {
  listMethods,
  openClip,
  renderSample,
  track,
  stitchJob,
  analyze,
  inspectFrame,
  scoreFrame,
  encodeStitched,
  encodeRectified,
};

/** What the page can ask of a worker. Each call takes one request and a task. */
export type Calls = typeof CALLS;

let running = new AbortController();

const worker = {
  async call(name: keyof Calls, request: unknown, tell: (news: News) => void): Promise<unknown> {
    const controller = (running = new AbortController());
    try {
      const result = await CALLS[name](request as never, new Task(controller.signal, (news) => void tell(news)));
      // A panorama is large and the worker keeps none, so its pixels are moved and not copied.
      return 'pyramid' in result
        ? transfer(
            result,
            result.pyramid.map(({ data }) => data.buffer as ArrayBuffer),
          )
        : result;
    } finally {
      controller.abort();
    }
  },
  abort: (): void => running.abort(),
};

/** The worker as comlink exposes it. */
export type WorkerApi = typeof worker;

expose(worker);
