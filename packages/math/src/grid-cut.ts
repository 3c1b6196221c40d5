const FREE = 0;
const SOURCE = 1;
const SINK = 2;
/** In place of the direction to a parent. */
const TERMINAL = 4;
const ORPHAN = 5;

/**
 * The minimum cut of a four-connected grid by the search trees of Boykov and Kolmogorov (2004).
 * The outermost ring of nodes must stay without capacities: it stands in for checks of bounds.
 */
export class GridCut {
  /** Directions from a node. The opposite of each is `direction ^ 1`. */
  static readonly RIGHT = 0;
  static readonly DOWN = 2;
  /** For each node, what it costs more on the sink's side than on the source's. It may be negative. */
  readonly bias: Int32Array;
  /** At `4 · node + direction`, the cost of the node on the source's side with that neighbour on the sink's. */
  readonly capacity: Int32Array;
  readonly #steps: Int32Array;
  readonly #tree: Uint8Array;
  readonly #parent: Uint8Array;
  /** The number of the last augmentation after which a node was seen to reach its terminal, and in how many steps. */
  readonly #checked: Int32Array;
  readonly #distance: Int32Array;
  readonly #active: number[] = [];
  readonly #isActive: Uint8Array;
  readonly #orphans: number[] = [];
  #augmentations = 0;

  constructor(columns: number, rows: number) {
    const count = columns * rows;
    this.bias = new Int32Array(count);
    this.capacity = new Int32Array(4 * count);
    this.#steps = Int32Array.of(1, -1, columns, -columns);
    this.#tree = new Uint8Array(count);
    this.#parent = new Uint8Array(count).fill(TERMINAL);
    this.#checked = new Int32Array(count);
    this.#distance = new Int32Array(count);
    this.#isActive = new Uint8Array(count);
  }

  /** Finds the cut. Uses up `bias` and `capacity`. */
  solve(): void {
    for (let node = 0; node < this.bias.length; node++) {
      if (this.bias[node] === 0) continue;
      this.#tree[node] = this.bias[node] > 0 ? SOURCE : SINK;
      this.#activate(node);
    }
    for (let i = 0; i < this.#active.length; i++) {
      const node = this.#active[i];
      this.#isActive[node] = 0;
      while (this.#tree[node] !== FREE && this.#grow(node)) {
        for (let k = 0; k < this.#orphans.length; k++) this.#adopt(this.#orphans[k]);
        this.#orphans.length = 0;
      }
    }
  }

  /** Whether a node is on the sink's side. One that could be on either is not. */
  isWithSink(node: number): boolean {
    return this.#tree[node] === SINK;
  }

  #activate(node: number): void {
    if (!this.#isActive[node]) this.#active.push(node);
    this.#isActive[node] = 1;
  }

  /** The edge between a node of `tree` and its child in `direction`, the way that flow takes. */
  #edgeToChild(node: number, direction: number, tree: number): number {
    return tree === SOURCE ? 4 * node + direction : 4 * (node + this.#steps[direction]) + (direction ^ 1);
  }

  /** Adds a node's free neighbours to its tree. If it meets the other tree, it sends flow and returns true. */
  #grow(node: number): boolean {
    const tree = this.#tree[node];
    for (let direction = 0; direction < 4; direction++) {
      const edge = this.#edgeToChild(node, direction, tree);
      const next = node + this.#steps[direction];
      if (this.capacity[edge] === 0 || this.#tree[next] === tree) continue;
      if (this.#tree[next] !== FREE) {
        this.#augment(edge);
        return true;
      }
      this.#tree[next] = tree;
      this.#parent[next] = direction ^ 1;
      this.#checked[next] = this.#checked[node];
      this.#distance[next] = this.#distance[node] + 1;
      this.#activate(next);
    }
    return false;
  }

  #augment(bridge: number): void {
    const from = bridge >> 2;
    const to = from + this.#steps[bridge & 3];
    const flow = Math.min(this.capacity[bridge], this.#bottleneck(from, SOURCE), this.#bottleneck(to, SINK));
    this.#augmentations++;
    this.#send(bridge, flow);
    this.#sendAlongPath(from, SOURCE, flow);
    this.#sendAlongPath(to, SINK, flow);
  }

  #bottleneck(node: number, tree: number): number {
    let least = 0x3fffffff;
    for (let up = this.#parent[node]; up !== TERMINAL; up = this.#parent[node]) {
      node += this.#steps[up];
      least = Math.min(least, this.capacity[this.#edgeToChild(node, up ^ 1, tree)]);
    }
    return Math.min(least, Math.abs(this.bias[node]));
  }

  #sendAlongPath(node: number, tree: number, flow: number): void {
    for (let up = this.#parent[node]; up !== TERMINAL; up = this.#parent[node]) {
      const parent = node + this.#steps[up];
      if (this.#send(this.#edgeToChild(parent, up ^ 1, tree), flow) === 0) this.#orphan(node);
      node = parent;
    }
    this.bias[node] += tree === SOURCE ? -flow : flow;
    if (this.bias[node] === 0) this.#orphan(node);
  }

  /** Returns the capacity that is left. */
  #send(edge: number, flow: number): number {
    this.capacity[4 * ((edge >> 2) + this.#steps[edge & 3]) + ((edge & 3) ^ 1)] += flow;
    return (this.capacity[edge] -= flow);
  }

  #orphan(node: number): void {
    this.#parent[node] = ORPHAN;
    this.#orphans.push(node);
  }

  /** Gives an orphan the parent that is nearest to the terminal, or else frees it and orphans its children. */
  #adopt(node: number): void {
    const tree = this.#tree[node];
    let nearest = -1;
    for (let direction = 0; direction < 4; direction++) {
      const next = node + this.#steps[direction];
      if (this.#tree[next] !== tree || this.capacity[this.#edgeToChild(next, direction ^ 1, tree)] === 0) continue;
      const distance = this.#distanceToTerminal(next);
      if (distance < 0 || (nearest >= 0 && distance >= this.#distance[node])) continue;
      nearest = direction;
      this.#distance[node] = distance + 1;
    }
    if (nearest >= 0) {
      this.#parent[node] = nearest;
      this.#checked[node] = this.#augmentations;
      return;
    }
    this.#tree[node] = FREE;
    for (let direction = 0; direction < 4; direction++) {
      const next = node + this.#steps[direction];
      if (this.#tree[next] !== tree) continue;
      if (this.capacity[this.#edgeToChild(next, direction ^ 1, tree)] > 0) this.#activate(next);
      if (this.#parent[next] === (direction ^ 1)) this.#orphan(next);
    }
  }

  /** −1 if the path ends at an orphan. The answer is noted along the path, for the other orphans. */
  #distanceToTerminal(start: number): number {
    let node = start;
    let distance = 0;
    for (; this.#checked[node] !== this.#augmentations && this.#parent[node] !== TERMINAL; distance++) {
      if (this.#parent[node] === ORPHAN) return -1;
      node += this.#steps[this.#parent[node]];
    }
    if (this.#parent[node] !== TERMINAL) distance += this.#distance[node];
    for (let on = start, left = distance; on !== node; on += this.#steps[this.#parent[on]]) {
      this.#checked[on] = this.#augmentations;
      this.#distance[on] = left--;
    }
    return distance;
  }
}
