// Small charts as SVG.

import { svg } from "./dom.js";

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [380, 34, 16, 8, 18];

/** About `count` round values that span `values`, and at least `span`. */
function ticks(values, span, count) {
  const low = Math.min(...values);
  const high = Math.max(...values, low + span);
  const rough = (high - low) / count;
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
    .find((size) => size >= rough);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return Array.from({ length: last - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(6)),
  );
}

const scale = (marks, from, to) => (value) =>
  from + ((value - marks[0]) / (marks.at(-1) - marks[0])) * (to - from);

/** Each series has a `colour` and `points` of `[x, y]`, which are joined unless `dots` is set. */
export function chart(title, series, { height = 96, dots = false, xSpan = 1, ySpan = 1, fromZero = false }) {
  const points = series.flatMap((one) => one.points);
  const xTicks = ticks([0, ...points.map(([x]) => x)], xSpan, 6);
  const yTicks = ticks([...(fromZero ? [0] : []), ...points.map(([, y]) => y)], ySpan, 3);
  const [toX, toY] = [scale(xTicks, LEFT, WIDTH - RIGHT), scale(yTicks, height - BOTTOM, TOP)];

  const draw = ({ colour, points }) =>
    svg(
      "g",
      { color: colour },
      dots || points.length === 1
        ? points.map(([x, y]) => svg("circle", { cx: toX(x), cy: toY(y), r: 2.2 }))
        : svg("polyline", { points: points.map(([x, y]) => `${toX(x)},${toY(y)}`).join(" ") }),
    );

  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": title },
    yTicks.map((y) => [
      svg("line", { x1: LEFT, x2: WIDTH - RIGHT, y1: toY(y), y2: toY(y) }),
      svg("text", { x: LEFT - 6, y: toY(y) + 3, "text-anchor": "end" }, y),
    ]),
    xTicks.map((x) => svg("text", { x: toX(x), y: height - 3, "text-anchor": "middle" }, x)),
    series.map(draw),
  );
}
