/** What {@link markStillEdges} writes for a pixel: the side on which it has an edge. */
const LEFT: u8 = 1;
const RIGHT: u8 = 2;
const UP: u8 = 4;
const DOWN: u8 = 8;

/**
 * Marks the pixels that keep their value, within `tolerance`, through `count` grey pictures stored one after another,
 * and in each differ by `contrast` from the pixel two steps to one side. `range` is work space of a picture's size.
 * The first and last two rows of `marks` are left as they are, and the rows are taken to run on into each other.
 * Returns how many pixels were marked.
 */
export function markStillEdges(
  pictures: usize,
  count: i32,
  width: i32,
  height: i32,
  tolerance: i32,
  contrast: i32,
  range: usize,
  marks: usize,
): i32 {
  const size = width * height;
  const end = pictures + count * size;
  for (let i = 0; i < size; i += 16) {
    let least = v128.load(pictures + i);
    let most = least;
    for (let at = pictures + size + i; at < end; at += size) {
      least = i8x16.min_u(least, v128.load(at));
      most = i8x16.max_u(most, v128.load(at));
    }
    v128.store(range + i, i8x16.sub(most, least));
  }

  const slack = i8x16.splat(<i8>tolerance);
  const step = i8x16.splat(<i8>contrast);
  let marked = 0;
  for (let i = 2 * width; i + 16 <= size - 2 * width; i += 16) {
    const held = i8x16.le_u(v128.load(range + i), slack);
    let sides = i8x16.splat(0);
    if (v128.any_true(held)) {
      sides = v128.and(hasEdge(pictures + i, end, size, range + i, -1, slack, step), i8x16.splat(LEFT));
      sides = v128.or(sides, v128.and(hasEdge(pictures + i, end, size, range + i, 1, slack, step), i8x16.splat(RIGHT)));
      sides = v128.or(
        sides,
        v128.and(hasEdge(pictures + i, end, size, range + i, -width, slack, step), i8x16.splat(UP)),
      );
      sides = v128.or(
        sides,
        v128.and(hasEdge(pictures + i, end, size, range + i, width, slack, step), i8x16.splat(DOWN)),
      );
      sides = v128.and(sides, held);
      marked += popcnt(i8x16.bitmask(i8x16.ne(sides, i8x16.splat(0))));
    }
    v128.store(marks + i, sides);
  }
  return marked;
}

function hasEdge(first: usize, end: usize, size: i32, range: usize, offset: i32, slack: v128, step: v128): v128 {
  let brighter = i8x16.splat(-1);
  let darker = brighter;
  for (let at = first; at < end; at += size) {
    const here = v128.load(at);
    const beyond = v128.load(at + 2 * offset);
    brighter = i8x16.min_u(brighter, i8x16.sub_sat_u(here, beyond));
    darker = i8x16.min_u(darker, i8x16.sub_sat_u(beyond, here));
  }
  // An edge that trembles changes most at its middle. One that lies over moving scenery changes most beyond it.
  const isFirm = i8x16.le_u(v128.load(range + offset), i8x16.add_sat_u(v128.load(range + 2 * offset), slack));
  return v128.and(isFirm, i8x16.ge_u(i8x16.max_u(brighter, darker), step));
}
