import { expect, test } from '@jest/globals';
import { IDENTITY_WARP, Matches, scaleWarp, type AlignedPair, type Field, type Motion } from '@rollstitch/core';
import { simulateMatches } from '@rollstitch/simulator';
import { from, lastValueFrom, toArray } from 'rxjs';
import { fitField } from './fit-field.ts';

test('fitField replaces a motion, and lets a failed fit pass with its reason', async () => {
  const doubled = { ok: true, motion: { warp: scaleWarp(2) }, inliers: new Matches() } as const;
  const field: Field<Motion> = () => doubled;
  const pairs: AlignedPair[] = [
    { ...simulateMatches(), fit: { ...doubled, motion: { warp: IDENTITY_WARP } } },
    { ...simulateMatches(), fit: { ok: false, reason: 'it is blank' } },
  ];
  const results = await lastValueFrom(from(pairs).pipe(fitField(field), toArray()));
  expect(results.map(({ fit }) => fit)).toEqual([doubled, pairs[1].fit]);
});
