// A number for each of something, as bars or as a line over time. The table below has the same
// figures, so a screen reader is told only what the chart is of.

/** @import { Chart, ChartPoint, Labels } from "../replies.js" */
import { h, svg } from "../dom.js";
import { figure } from "../numbers.js";
import { labelOf } from "../terms.js";

/** Past so many points, a line has no dots. */
const DOTS = 80;
/** A line of many years names one at each end of so many equal parts. */
const TICKS = 4;

/** The least and the greatest end of an axis, which takes in zero. @param {ChartPoint[]} points */
function extent(points) {
  const values = points.map(({ value }) => value);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  return { low, high, span: high - low || 1 };
}

/** @param {string | null} term @param {Labels} labels */
function textOf(term, labels) {
  return term === null ? "(none)" : labelOf(term, labels);
}

/** @param {ChartPoint[]} points @param {Labels} labels */
function bars(points, labels) {
  const { low, span } = extent(points);
  const rows = points.map(({ key, term, value }) => {
    const bar = h("span", "bar");
    bar.style.marginLeft = `${(100 * (Math.min(value, 0) - low)) / span}%`;
    bar.style.width = `${(100 * Math.abs(value)) / span}%`;
    const name = h("bdi", { title: textOf(key, labels) }, textOf(key, labels));
    return [name, h("span", {}, bar), h("span", "count", textOf(term, labels))];
  });
  return h("div", "bars", rows);
}

/** @param {ChartPoint[]} points @param {Labels} labels */
function line(points, labels) {
  const { low, high, span } = extent(points);
  const [first, last] = [points[0], points.at(-1)];
  const [start, length] = [first?.year ?? 0, (last?.year ?? 0) - (first?.year ?? 0) || 1];
  const places = points.map((point) => ({
    point,
    x: (100 * ((point.year ?? 0) - start)) / length,
    y: (100 * (high - point.value)) / span,
  }));
  const path = svg("polyline", { points: places.map(({ x, y }) => `${x},${y}`).join(" ") });
  const rows = places.filter(({ point }) => point.key !== null);
  const dots = (rows.length > DOTS ? [] : rows).map(({ point, x, y }) => {
    const title = svg("title", {}, `${textOf(point.key, labels)}: ${textOf(point.term, labels)}`);
    return svg("circle", { cx: `${x}%`, cy: `${y}%`, r: 3 }, title);
  });
  const stretched = svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, path);
  /** @param {string} name @param {string[]} ends */
  const axis = (name, ends) =>
    h(
      "div",
      name,
      ends.map((end) => h("bdi", {}, end)),
    );
  const dates =
    length < 2 * TICKS
      ? [first, last].map((point) => textOf(point?.key ?? null, labels))
      : Array.from({ length: TICKS + 1 }, (_, at) => (start + (at * length) / TICKS).toFixed(0));
  return h(
    "div",
    "line",
    axis("values", [figure(high), figure(low)]),
    svg("svg", { class: "plot" }, stretched, ...dots),
    axis("dates", dates),
  );
}

/** @param {Chart} chart @param {string[]} columns @param {Labels} labels */
export function drawChart({ key, value, points, total, line: isLine }, columns, labels) {
  const subject = `${columns[value]} by ${columns[key]}`;
  const name = `${isLine ? "Line" : "Bar"} chart of ${subject}`;
  const drawing = (isLine ? line : bars)(points, labels);
  const drawn = isLine ? points.filter(({ key }) => key !== null).length : points.length;
  const part = drawn < total && `: ${drawn} of ${figure(total)}`;
  return h(
    "figure",
    "chart",
    h("figcaption", "quiet", h("bdi", {}, subject), part),
    h("div", { role: "img", "aria-label": name }, drawing),
  );
}
