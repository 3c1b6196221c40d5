import { RollstitchError, type AlignedPair, type Frame } from '@rollstitch/core';
import { joinStrongest, leaderOf, walk, type TreeNode, type Vertex } from '../pair-forest.ts';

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
