import type { Footage } from '@rollstitch/core';

/** Lets writers find what a reader knew of some footage. */
export interface Origins<Origin> {
  set(footage: Footage, origin: Origin): void;
  get(footage: Footage): Origin | undefined;
}

/** The origin is kept on the footage under a symbol, so it survives a stage that copies frames and their footage. */
export function createOrigins<Origin>(): Origins<Origin> {
  const key = Symbol('origin');
  return {
    set: (footage, origin) => void Object.assign(footage, { [key]: () => origin }),
    get: (footage: Footage & { readonly [key]?: () => Origin }) => footage[key]?.(),
  };
}
