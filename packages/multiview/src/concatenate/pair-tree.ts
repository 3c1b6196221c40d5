import { invertWarp, RollstitchError } from '@rollstitch/core';
import type { AlignedPair, Frame, Matches, Warp } from '@rollstitch/core';

/** A fitted pair, as seen from one of its frames. */
export interface Link {
  readonly pair: AlignedPair;
  readonly other: Frame;
  /** From the frame to the other. */
  readonly warp: Warp;
  readonly inliers: Matches;
}

/** A frame in the tree of the strongest pairs. */
export interface TreeNode {
  readonly frame: Frame;
  /** The link toward the middle frame, which itself has none. */
  readonly inward?: Link;
  /** All of the frame's links, in the tree or not. */
  readonly links: readonly Link[];
}

interface Vertex {
  readonly frame: Frame;
  readonly links: Link[];
  readonly branches: Link[];
  /** Leads to the vertex that stands for all those joined to this one. */
  leader?: Vertex;
}

/**
 * Joins frames by the pairs with the most inliers, and lists them from the middle outward. Consecutive pairs leave no
 * choice, so a failed one is an error. Among photos matched all with all, those outside the largest group are left out.
 */
export function growTree(
  pairs: readonly AlignedPair[],
  isWanted: (frame: Frame) => boolean,
  onWarning?: (message: string) => void,
): TreeNode[] {
  const vertices = joinStrongest(pairs);
  const wanted = [...vertices.values()].filter(({ frame }) => isWanted(frame));
  const groups = new Map<Vertex, Vertex[]>();
  for (const vertex of wanted) {
    const leader = leaderOf(vertex);
    if (groups.get(leader)?.push(vertex) === undefined) groups.set(leader, [vertex]);
  }
  const largest = [...groups.values()].reduce((a, b) => (b.length > a.length ? b : a));
  if (groups.size > 1) {
    if (pairs.length < vertices.size) throw brokenChain(pairs, wanted[0].frame);
    const lost = wanted
      .filter((vertex) => largest.length < 2 || !largest.includes(vertex))
      .map(({ frame }) => frame.name);
    if (largest.length < 2) {
      const message = `No two of these pictures match: ${lost.join(', ')}. Give pictures that overlap by a third or more.`;
      throw new RollstitchError('too-few-matches', message);
    }
    onWarning?.(`Left out, for matching nothing in the panorama: ${lost.join(', ')}.`);
  }

  // The farthest frame from any frame is one end of the longest path.
  const farthestIn = (nodes: readonly TreeNode[]): TreeNode =>
    nodes.findLast(({ frame }) => isWanted(frame)) ?? nodes[0];
  const fromEnd = walk(vertices, farthestIn(walk(vertices, largest[0].frame)).frame);
  const nodeOf = new Map(fromEnd.map((node) => [node.frame.index, node]));
  const path: Frame[] = [];
  for (let node: TreeNode | undefined = farthestIn(fromEnd); node; node = nodeOf.get(node.inward?.other.index ?? NaN)) {
    path.push(node.frame);
  }
  return walk(vertices, path[(path.length - 1) >> 1]);
}

/** Kruskal's maximum spanning forest, by frame index. */
function joinStrongest(pairs: readonly AlignedPair[]): Map<number, Vertex> {
  const vertices = new Map<number, Vertex>();
  const vertexOf = (frame: Frame): Vertex => {
    const vertex = vertices.get(frame.index) ?? { frame, links: [], branches: [] };
    vertices.set(frame.index, vertex);
    return vertex;
  };
  const edges = pairs.flatMap((pair) => {
    const [from, to] = [vertexOf(pair.from), vertexOf(pair.to)];
    return pair.fit.ok ? [{ pair, from, to, ...pair.fit }] : [];
  });
  for (const { pair, from, to, motion, inliers } of edges.sort((a, b) => b.inliers.length - a.inliers.length)) {
    const forward = { pair, other: to.frame, warp: motion.warp, inliers };
    const backward = { pair, other: from.frame, warp: invertWarp(motion.warp), inliers };
    from.links.push(forward);
    to.links.push(backward);
    if (leaderOf(from) === leaderOf(to)) continue;
    leaderOf(from).leader = leaderOf(to);
    from.branches.push(forward);
    to.branches.push(backward);
  }
  return vertices;
}

function leaderOf(vertex: Vertex): Vertex {
  let leader = vertex;
  while (leader.leader) {
    leader.leader = leader.leader.leader ?? leader.leader;
    leader = leader.leader;
  }
  return leader;
}

/** The tree breadth first. */
function walk(vertices: ReadonlyMap<number, Vertex>, root: Frame): TreeNode[] {
  const nodes: TreeNode[] = [];
  const queue: [frame: Frame, parent?: Frame][] = [[root]];
  for (const [frame, parent] of queue) {
    const { links = [], branches = [] } = vertices.get(frame.index) ?? {};
    const inward = branches.find(({ other }) => other.index === parent?.index);
    nodes.push({ frame, inward, links });
    for (const branch of branches) if (branch !== inward) queue.push([branch.other, frame]);
  }
  return nodes;
}

function brokenChain(pairs: readonly AlignedPair[], firstWanted: Frame): RollstitchError {
  const failures = pairs.flatMap(({ from, to, fit }) => (fit.ok ? [] : [{ from, to, reason: fit.reason }]));
  const failure = failures.find(({ from }) => from.index >= firstWanted.index) ?? failures.at(0);
  if (!failure) return new RollstitchError('too-few-matches', 'The pairs do not join all frames. Match more pairs.');
  const { from, to, reason } = failure;
  const advice =
    from.footage.kind === 'video'
      ? 'Use `from` and `to` to take a part of the clip without a cut or a blank frame.'
      : 'Give pictures that overlap by a third or more.';
  return new RollstitchError('too-few-matches', `Cannot align ${from.name} with ${to.name}: ${reason}. ${advice}`);
}
