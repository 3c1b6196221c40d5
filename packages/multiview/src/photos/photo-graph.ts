import { halfSide } from '@rollstitch/camera';
import {
  type AlignedPair,
  distance,
  type Frame,
  type HomographyMotion,
  invertWarp,
  type Matches,
  type PairMatcher,
  type Warp,
} from '@rollstitch/core';
import { thin } from '@rollstitch/core/internal';
import { joinStrongest, walk } from '../pair-forest.ts';
import type { Link } from '../views/view.ts';

/** The matches of two photos that lie near one homography, parallax included. */
export interface PhotoLink extends Link {
  /** That homography. */
  readonly warp: Warp;
}

/** Photos that hang together. */
export interface PhotoGraph {
  readonly frames: readonly Frame[];
  /** The strongest links that join all photos. Each reaches one new photo, starting from photo 0. */
  readonly tree: readonly PhotoLink[];
  /** The other links, which close loops. */
  readonly loops: readonly PhotoLink[];
}

/** Each photo keeps its strongest links, and those of the tree. */
const LINKS_PER_PHOTO = 4;
/** In half sides: how far parallax may take a match from the pair's homography. */
const MOST_PARALLAX = 0.12;
const MOST_MATCHES = 2000;

interface Edge {
  readonly pair: AlignedPair<HomographyMotion>;
  readonly warp: Warp;
  readonly strength: number;
}

/** The groups of two or more photos that the pairs join, the largest first. */
export function groupPhotos(photos: readonly Frame[], pairs: readonly AlignedPair<HomographyMotion>[]): PhotoGraph[] {
  const edges = pairs
    .flatMap((pair): Edge[] =>
      pair.fit.ok ? [{ pair, warp: pair.fit.motion.warp, strength: pair.fit.inliers.length }] : [],
    )
    .sort((a, b) => b.strength - a.strength);
  const forest = joinStrongest(pairs);
  const groups: PhotoGraph[] = [];
  for (const root of photos) {
    if (groups.some((group) => group.frames.includes(root))) continue;
    const nodes = walk(forest, root);
    if (nodes.length < 2) continue;
    const tree = nodes.flatMap(({ inward }) => edges.filter(({ pair }) => pair === inward?.pair));
    const group = photos.filter((photo) => nodes.some(({ frame }) => frame.index === photo.index));
    const strongest = group.flatMap((photo) =>
      edges.filter((edge) => touches(edge, photo.index)).slice(0, LINKS_PER_PHOTO),
    );
    const loops = [...new Set(strongest)].filter((edge) => !tree.includes(edge));
    groups.push({
      frames: group,
      tree: tree.map((edge) => linkOf(edge, group)),
      loops: loops.map((edge) => linkOf(edge, group)),
    });
  }
  return groups.sort((a, b) => b.frames.length - a.frames.length);
}

/** The graph with each link's matches replaced by those of `match`, which is given the link as its guess. */
export async function refineLinks(graph: PhotoGraph, match: PairMatcher, signal: AbortSignal): Promise<PhotoGraph> {
  const refined = new Map<PhotoLink, PhotoLink>();
  for (const link of [...graph.tree, ...graph.loops].sort((a, b) => a.to - b.to || a.from - b.from)) {
    const [from, to] = [graph.frames[link.from], graph.frames[link.to]];
    const matches = supported(await match(from, to, signal, link.warp), link.warp, from, to);
    if (matches.length >= link.matches.length / 3) refined.set(link, { ...link, matches });
  }
  const latest = (link: PhotoLink): PhotoLink => refined.get(link) ?? link;
  return { ...graph, tree: graph.tree.map(latest), loops: graph.loops.map(latest) };
}

/** A value for each photo, carried along the tree from `first`, which is that of photo 0. */
export function alongTree<T>({ tree }: PhotoGraph, first: T, carry: (known: T, link: PhotoLink) => T): T[] {
  const values = [first];
  for (const link of tree) {
    const { from, to, matches, warp } = link;
    if (from in values) values[to] = carry(values[from], link);
    else {
      values[from] = carry(values[to], { from: to, to: from, matches: matches.reversed(), warp: invertWarp(warp) });
    }
  }
  return values;
}

function touches({ pair }: Edge, index: number): boolean {
  return pair.from.index === index || pair.to.index === index;
}

function linkOf({ pair: { from, to, matches }, warp }: Edge, group: readonly Frame[]): PhotoLink {
  const position = (frame: Frame): number => group.findIndex(({ index }) => index === frame.index);
  return { from: position(from), to: position(to), matches: supported(matches, warp, from, to), warp };
}

function supported(matches: Matches, { forward }: Warp, from: Frame, to: Frame): Matches {
  const near = matches.filter(
    ({ x1, y1, x2, y2 }) => distance(forward({ x: x1, y: y1 }), { x: x2, y: y2 }) < MOST_PARALLAX * halfSide(to),
  );
  return thin(near, from, MOST_MATCHES);
}
