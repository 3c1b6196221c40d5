import { IDENTITY_WARP } from '@rollstitch/core';
import { STAGE_CONTRACT } from '@rollstitch/core/testing';
import { simulateClip } from '@rollstitch/simulator';
import { EMPTY } from 'rxjs';
import { compareMethods } from './compare-methods.ts';
import { CLIP, compare, contender, trueFit, trueMatches } from './contenders.fixture.ts';

const stay = ({ matches }) => ({ ok: true, motion: { warp: IDENTITY_WARP }, inliers: matches });

test('a known miss is measured as it is, and shows in the pixels', async () => {
  const { methods, examples } = await compare({
    methods: [0, 0.5, 2].map((px) => contender(`${px}`, (pair) => trueFit(pair, px))),
  });
  expect(methods.map(({ medianErrorPx }) => Number(medianErrorPx.toFixed(6)))).toEqual([0, 0.5, 2]);
  expect(methods[0].nccRmse).toBeLessThan(0.8 * methods[1].nccRmse);
  expect(methods[1].nccRmse).toBeLessThan(0.8 * methods[2].nccRmse);
  expect(examples.map(({ kind }) => kind)).toEqual(['typical', 'hardest']);
});

test('all methods get the same matches, and are scored on others', async () => {
  const seen = [[], []];
  const memoriser = (i) =>
    contender(`memoriser ${i}`, ({ matches }) => {
      seen[i].push(matches);
      const forward = (point) => {
        const known = [...matches].find(({ x1, y1 }) => x1 === point.x && y1 === point.y);
        return known ? { x: known.x2, y: known.y2 } : point;
      };
      return { ok: true, motion: { warp: { ...IDENTITY_WARP, forward } }, inliers: matches };
    });
  const { methods, pairs } = await compare({ methods: [memoriser(0), memoriser(1), contender('stay', stay)] });
  expect(seen[0]).toEqual(seen[1]);
  expect([seen[0][0].length, pairs[0].heldOutCount, pairs[0].matchCount]).toEqual([150, 50, 200]);
  expect(methods[0].medianErrorPx).toBe(methods[2].medianErrorPx);
});

test('failures are reported, and count against the method', async () => {
  const refuses = contender('refuses', (pair) =>
    pair.from.index === 1 ? { ok: false, reason: 'too hard' } : trueFit(pair),
  );
  const throws = contender('throws', (pair) => (pair.from.index < 2 ? trueFit(pair) : pair.nothing.here));
  const silent = { name: 'silent', align: () => () => EMPTY };
  const { methods } = await compare({ methods: [refuses, throws, silent, contender('stay', stay)] });
  expect(methods.map(({ failureCount }) => failureCount)).toEqual([1, 4, 6, 0]);
  expect(methods[0].pairs[1]).toEqual({
    from: 1,
    to: 2,
    errorPx: Infinity,
    failure: 'too hard',
    nccRmse: methods[3].pairs[1].nccRmse,
  });
  expect(methods[0].p90ErrorPx).toBe(Infinity);
  expect(methods[1].pairs[5].failure).toContain('here');
  expect(methods[2]).toMatchObject({ medianErrorPx: Infinity, nccRmse: NaN });
});

test('a pair without matches is scored for none, and footage without any is an error', async () => {
  const methods = ['gs-disc'];
  const cut = await compare({ methods, match: trueMatches(CLIP, (index) => (index === 3 ? 5 : 100)) });
  expect([cut.pairs.length, cut.methods[0].failureCount]).toEqual([5, 0]);
  expect(cut.unscoredPairs).toMatchObject([{ from: 3, to: 4, matchCount: 5 }]);
  await expect(compare({ methods, match: trueMatches(CLIP, () => 0) })).rejects.toMatchObject({
    code: 'too-few-matches',
  });
});

test('on tracked footage the paper’s method beats a global shutter, and auto beats both', async () => {
  const options = { methods: ['gs-disc', 'RS-APAP', 'auto'], truth: CLIP.truth, readoutRatio: 1, match: undefined };
  const { methods, unrectified } = await compare(options);
  const [global, paper, auto] = methods;
  expect(paper.medianErrorPx).toBeLessThan(global.medianErrorPx / 2);
  expect(global.rectified).toBeUndefined();
  expect(paper.rectified.psnr).toBeGreaterThan(unrectified.psnr + 1);
  expect(auto.rectified.psnr).toBeGreaterThan(paper.rectified.psnr + 1);
  expect(auto.rectified.ssim).toBeGreaterThan(0.9);
});

test('a long clip is scored on stretches, and only their sampled frames are loaded', async () => {
  const clip = simulateClip({ width: 256, height: 144, frameCount: 5000 });
  const [loaded, warnings] = [new Set(), []];
  const frames = clip.frames.map((frame) => ({ ...frame, load: () => loaded.add(frame.index) && frame.load() }));
  const options = { methods: [contender('stay', stay)], match: trueMatches(clip, () => 20), maxPairs: 120 };
  const { pairs, inStretches } = await compare({ ...options, onWarning: (text) => warnings.push(text) }, frames);
  expect([pairs.length, pairs[0].from, pairs[119].to, inStretches]).toEqual([120, 1219, 3779, true]);
  expect(loaded.size).toBe(4);
  expect(warnings).toEqual([expect.stringContaining('120 of 4999')]);
});

test.each([
  [{ methods: ['rs-apa'] }, 'rs-apap'],
  [{ methods: [] }, 'at least one'],
  [{ methods: ['rs', contender('rs', stay)] }, 'different name'],
  [{ samples: 0 }, 'samples'],
])('refuses %o at once', (options, message) => expect(() => compareMethods(options)).toThrow(message));

test.each(Object.keys(STAGE_CONTRACT))('%s', (clause) => {
  const { frames } = simulateClip({ width: 256, height: 144, frameCount: 8 });
  return STAGE_CONTRACT[clause](compareMethods({ methods: ['gs-disc'], samples: 2 }), frames);
});
