// An iPhone's kinds of file, from the generators that the readers' own tests use.
import { after } from 'node:test';

interface Generators {
  makeHeic(): Promise<string>;
  makeVideo(name: string, recipe: object): Promise<string>;
  /** Where a file's sound has its tone, in seconds. */
  listenTo(path: string): Promise<{ toneTime: number }>;
  readonly TONE_TIME: number;
}

// They are written for Jest, which gives them this to clean up with.
Object.assign(globalThis, { afterAll: after });
const load = (name: string) =>
  import(new URL(`../../../packages/io/src/node/${name}.fixture.ts`, import.meta.url).href);

export const { makeHeic, makeVideo, listenTo, TONE_TIME }: Generators = {
  ...(await load('image')),
  ...(await load('video')),
};
