import { invertWarp, type AlignedPair, type Frame, type Matches, type Warp } from '@rollstitch/core';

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
  /** The link toward the root, which itself has none. */
  readonly inward?: Link;
  /** All of the frame's links, in the tree or not. */
  readonly links: readonly Link[];
}

/** A frame with its links. `branches` are those in the forest. */
export interface Vertex {
  readonly frame: Frame;
  readonly links: Link[];
  readonly branches: Link[];
  /** Leads to the vertex that stands for all those joined to this one. */
  leader?: Vertex;
}

/** Kruskal's maximum spanning forest, by frame index. */
export function joinStrongest(pairs: readonly AlignedPair[]): Map<number, Vertex> {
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

/** The vertex that stands for the whole of a tree. */
export function leaderOf(vertex: Vertex): Vertex {
  let leader = vertex;
  while (leader.leader) {
    leader.leader = leader.leader.leader ?? leader.leader;
    leader = leader.leader;
  }
  return leader;
}

/** The tree that holds `root`, breadth first. */
export function walk(vertices: ReadonlyMap<number, Vertex>, root: Frame): TreeNode[] {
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
