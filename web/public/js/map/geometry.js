// Points, boxes and straight lines.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {Point & Size} Box The point is its centre. */
/** @typedef {[Point, Point]} Line */

/** @param {Line} line @param {number} share @returns {Point} */
export function along([a, b], share) {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

/** @param {Box} a @param {Box} b @param {number} margin */
export function overlap(a, b, margin) {
  return (
    Math.abs(a.x - b.x) < (a.width + b.width) / 2 + margin &&
    Math.abs(a.y - b.y) < (a.height + b.height) / 2 + margin
  );
}

/** Positive on one side of a line, and negative on the other. @param {Line} line @param {Point} point */
function side([a, b], { x, y }) {
  return (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
}

/** Lines that only share an end do not cross. @param {Line} a @param {Line} b */
export function cross(a, b) {
  return side(a, b[0]) * side(a, b[1]) < 0 && side(b, a[0]) * side(b, a[1]) < 0;
}

/** By separating axes: the two of the box, and the normal of the line. @param {Line} line @param {Box} box @param {number} margin */
export function touches(line, box, margin) {
  const [a, b] = line;
  const [width, height] = [Math.abs(a.x - b.x), Math.abs(a.y - b.y)];
  const reach = height * (box.width / 2 + margin) + width * (box.height / 2 + margin);
  if (Math.abs(side(line, box)) >= reach) return false;
  return overlap({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, width, height }, box, margin);
}

/** The part of the line between two boxes' centres that is outside both. @param {Box} a @param {Box} b @returns {Line} */
export function between(a, b) {
  /** @param {Box} box */
  const inside = ({ width, height }) =>
    Math.min(width / 2 / Math.abs(a.x - b.x), height / 2 / Math.abs(a.y - b.y));
  return [along([a, b], inside(a)), along([b, a], inside(b))];
}
