// Places boxes and the labels of the lines between them, so that nothing overlaps.
//
// Boxes stand on the slots of a staggered grid, which keeps them apart. Hill climbing chooses the
// slots: it swaps the contents of two while that shortens or untangles the lines. It starts from
// several shuffles with a fixed seed, so one graph at one width always gives the same picture.

/** @import { Box, Line, Point, Size } from "./geometry.js" */
import { along, between, cross, overlap, touches } from "./geometry.js";

/** @typedef {{from: number, to: number, label: Size}} Edge Its ends are places in the list of boxes. */
/** @typedef {{width: number, columns: number, rows: number}} Grid */

const STARTS = 24;
/** What each fault costs, in pixels of line. */
const [CROSSING, CRAMPED, BLOCKED] = [300, 1500, 3000];
/** The room that a label leaves beside a box, for the head of an arrow. */
const CLEARANCE = 11;
/** Where on its line a label may stand, the best first. */
const SHARES = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82];

/** @param {Grid} grid @param {Size[]} sizes @param {Edge[]} edges @returns {Point[]} */
function slotsOf({ width, columns, rows }, sizes, edges) {
  const widest = Math.max(...sizes.map((size) => size.width));
  const tallestLabel = Math.max(0, ...edges.map(({ label }) => label.height));
  const down = Math.max(...sizes.map((size) => size.height)) + tallestLabel + 4 * CLEARANCE;
  const across = (width - widest) / (columns - 1);
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns - (row % 2) }, (_, column) => ({
      x: Math.round(across * (column + (row % 2) / 2)),
      y: down * row,
    })),
  ).flat();
}

/** @param {Box[]} boxes @param {Edge} edge */
function endsOf(boxes, { from, to }) {
  return /** @type {[Box, Box]} */ ([boxes[from], boxes[to]]);
}

/** Whether a line runs into a box that is not one of its ends. @param {Box[]} boxes @param {[Box, Box]} ends */
function isBlocked(boxes, ends) {
  return boxes.some((box) => !ends.includes(box) && touches(ends, box, 4));
}

/** @param {Box[]} boxes @param {Edge[]} edges */
function cost(boxes, edges) {
  /** @type {Line[]} */
  const lines = [];
  // Of two pictures that are otherwise as good, the lower is the better.
  let sum = boxes.reduce((total, { y }) => total + y / 8, 0);
  for (const edge of edges) {
    const ends = endsOf(boxes, edge);
    const [a, b] = ends;
    const room = Math.abs(a.x - b.x) - (a.width + b.width) / 2 - 2 * CLEARANCE;
    sum += Math.hypot(a.x - b.x, a.y - b.y);
    // A line that is lost matters more the earlier it is.
    const worth = 2 - lines.length / edges.length;
    if (isBlocked(boxes, ends)) sum += BLOCKED * worth;
    else if (a.y === b.y && room < edge.label.width) sum += CRAMPED * worth;
    for (const line of lines) if (cross(line, ends)) sum += CROSSING;
    lines.push(ends);
  }
  return sum;
}

/** @param {Point[]} slots @param {number} a @param {number} b */
function swap(slots, a, b) {
  [slots[a], slots[b]] = /** @type {[Point, Point]} */ ([slots[b], slots[a]]);
}

/**
 * The arrangement in which each climb ends.
 * @param {Point[]} slots Each box takes the slot at its own place. @param {Size[]} sizes @param {Edge[]} edges
 */
function* arrangements(slots, sizes, edges) {
  const boxes = () =>
    sizes.map(({ width, height }, at) => {
      const { x, y } = /** @type {Point} */ (slots[at]);
      return { x, y, width, height };
    });
  let seed = 1;
  for (let start = 0; start < STARTS; start++) {
    for (let at = slots.length - 1; at > 0; at--) {
      seed = (seed * 48271) % 2147483647;
      swap(slots, at, seed % (at + 1));
    }
    let [least, before] = [cost(boxes(), edges), Number.POSITIVE_INFINITY];
    while (least < before) {
      before = least;
      for (let a = 0; a < sizes.length; a++) {
        for (let b = a + 1; b < slots.length; b++) {
          swap(slots, a, b);
          const tried = cost(boxes(), edges);
          if (tried < least) least = tried;
          else swap(slots, a, b);
        }
      }
    }
    yield boxes();
  }
}

/** Moves the boxes to the top and the middle of the picture. @param {Box[]} boxes @param {number} width */
function centred(boxes, width) {
  const left = Math.min(...boxes.map((box) => box.x - box.width / 2));
  const right = Math.max(...boxes.map((box) => box.x + box.width / 2));
  const top = Math.min(...boxes.map((box) => box.y - box.height / 2));
  return boxes.map((box) => ({ ...box, x: box.x + (width - left - right) / 2, y: box.y - top }));
}

/**
 * An edge is null if its line would run through a box, or its label has no room.
 * @param {Box[]} boxes @param {Edge[]} edges @param {number} width
 */
function labelled(boxes, edges, width) {
  const height = Math.max(...boxes.map((box) => box.y + box.height / 2));
  const lines = edges.map((edge) => {
    const ends = endsOf(boxes, edge);
    return isBlocked(boxes, ends) ? null : between(...ends);
  });
  /** @type {Box[]} */
  const labels = [];
  /** @param {Box} label */
  const isFree = (label) =>
    Math.abs(label.x - width / 2) <= (width - label.width) / 2 &&
    Math.abs(label.y - height / 2) <= (height - label.height) / 2 &&
    boxes.every((box) => !overlap(box, label, CLEARANCE - 1)) &&
    labels.every((other) => !overlap(other, label, 3));
  /** @param {Box} label */
  const linesUnder = (label) => lines.filter((line) => line && touches(line, label, 2)).length;
  const placed = edges.map((edge, at) => {
    const line = lines[at];
    if (!line) return null;
    const places = SHARES.map((share) => ({ ...edge.label, ...along(line, share) }));
    const [label] = places.filter(isFree).sort((a, b) => linesUnder(a) - linesUnder(b));
    if (!label) return null;
    labels.push(label);
    return { line, label };
  });
  const lost = placed.filter((edge) => !edge).length;
  // A label on another line could be taken for that line's.
  const unclear = labels.filter((label) => linesUnder(label) > 1).length;
  return {
    boxes,
    edges: placed,
    height,
    cost: cost(boxes, edges) + lost * BLOCKED + unclear * CROSSING,
  };
}

/** @param {Grid} grid @param {Size[]} sizes @param {Edge[]} edges The most important first. */
export function place(grid, sizes, edges) {
  return [...arrangements(slotsOf(grid, sizes, edges), sizes, edges)]
    .map((boxes) => labelled(centred(boxes, grid.width), edges, grid.width))
    .reduce((best, other) => (other.cost < best.cost ? other : best));
}
