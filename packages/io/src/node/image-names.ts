import type { Footage, Frame, Reporting } from '@rollstitch/core';
import { parse } from 'node:path';
import { ORIGINS } from './origins.ts';

/** Enough digits for names to sort in order also where 9 comes after 10, for most of an hour of video. */
const INDEX_DIGITS = 5;

/** Names the PNG file of each frame in turn. No two get the same name, even on a disk that ignores letter case. */
export function createNamer(footage: Footage, { onWarning }: Reporting): (frame: Frame) => string {
  const keyOf = (stem: string): string => stem.normalize().toLowerCase();
  const ownStems = new Set(ORIGINS.get(footage)?.paths.map((path) => keyOf(parse(path).name)));
  const taken = new Set<string>();
  let hasWarned = false;
  return (frame) => {
    const isFile = frame.footage.kind === 'images' && ORIGINS.get(frame.footage);
    const wanted = isFile ? parse(frame.name).name : String(frame.index).padStart(INDEX_DIGITS, '0');
    let stem = wanted;
    for (let count = 2; taken.has(keyOf(stem)) || (stem !== wanted && ownStems.has(keyOf(stem))); count++) {
      stem = `${wanted}-${count}`;
    }
    taken.add(keyOf(stem));
    if (stem !== wanted && !hasWarned) {
      hasWarned = true;
      onWarning?.(`Some frames share a name, so the later ones are numbered: ${frame.name} is saved as ${stem}.png.`);
    }
    return `${stem}.png`;
  };
}
