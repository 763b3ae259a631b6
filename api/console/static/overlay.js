// Several CDFs of epfd on one logarithmic axis, as SVG that needs no stylesheet.

import { svg } from "./dom.js";

const COLOURS = ["#0B3C5D", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8E44AD", "#8C564B"];
const DASHES = [null, "9 3", "2 3", "9 3 2 3"];
const MARKS = [
  "M-4-4h8v8h-8z",
  "M0-5l5 9h-10z",
  "M0-5l5 5-5 5-5-5z",
  "M0 5l5-9h-10z",
  "M-4-4l8 8m0-8l-8 8",
  "M-5 0h10M0-5v10",
];
const [GREY, WIDEST_DB] = ["#5b6670", 100];
const MARGINS = { left: 74, right: 16, top: 10, bottom: 46 };

export const MOST_CURVES = COLOURS.length;

const curveStyle = (index) => ({
  fill: "none",
  stroke: COLOURS[index],
  "stroke-width": 2.2,
  "stroke-dasharray": DASHES[index % DASHES.length],
});
const mark = (index, x, y) =>
  svg("path", {
    d: MARKS[index % MARKS.length],
    transform: `translate(${x} ${y})`,
    fill: "#fff",
    stroke: GREY,
    "stroke-width": 1.4,
  });
const swatch = (content) => svg("svg", { width: 34, height: 12, "aria-hidden": "true" }, content);
export const curveSwatch = (index) => swatch(svg("path", { d: "M0 6h34", ...curveStyle(index) }));
export const limitSwatch = (index) => swatch(mark(index, 17, 6));

/**
 * Curves and limits have a `name` and `points` of [level, percent exceeded]; a curve also has its `samples` and `band`
 * of points, and a limit says if it is `joined`. The foot of the axis stands for "never", as in a job's own plot.
 */
export function overlay({ curves, limits, unit, width, withLegend = false }) {
  const height = Math.max(320, Math.min(0.6 * width, 520));
  const [left, right, top, foot] = [MARGINS.left, width - MARGINS.right, MARGINS.top, height - MARGINS.bottom];
  const { lowDb, highDb, ticksDb } = levelAxis([...curves, ...limits], right - left);
  const percents = [
    ...curves.map((curve) => 100 / curve.samples),
    ...limits.flatMap((limit) => limit.points.map(([, percent]) => percent)),
  ];
  const floor = Math.floor(Math.log10(Math.min(...percents.filter((percent) => percent > 0)) / 2));
  const x = (db) => +(left + ((right - left) * (Math.max(db, lowDb) - lowDb)) / (highDb - lowDb)).toFixed(1);
  const y = (percent) =>
    +(foot - ((foot - top) * (Math.max(Math.log10(percent), floor) - floor)) / (2.1 - floor)).toFixed(1);
  const line = (points) => points.map(([db, percent]) => `${x(db)},${y(percent)}`).join(" ");
  const text = (content, attributes) => svg("text", { "text-anchor": "middle", ...attributes }, content);
  const legend = withLegend
    ? [
        ...curves.map((curve, index) => [curveSwatch(index), curve.name]),
        ...limits.map((limit) => [limitSwatch(limit.index), limit.name]),
      ]
    : [];
  const tall = height + 20 * legend.length;

  return svg(
    "svg",
    {
      width,
      height: tall,
      viewBox: `0 0 ${width} ${tall}`,
      role: "img",
      "aria-label": "The jobs' CDFs of epfd",
      "font-family": "sans-serif",
      "font-size": 12,
    },
    svg("rect", { width, height: tall, fill: "#fff" }),
    ticksDb.map((db) => [
      svg("path", { d: `M${x(db)} ${top}V${foot}`, stroke: "#ddd" }),
      text(String(db), { x: x(db), y: foot + 18 }),
    ]),
    range(floor, 2).map((power) => [
      svg("path", { d: `M${left} ${y(10 ** power)}H${right}`, stroke: "#ddd" }),
      text(power === floor ? "never" : (10 ** power).toFixed(Math.max(-power, 0)), {
        x: left - 5,
        y: y(10 ** power) + 4,
        "text-anchor": "end",
        "font-size": 11,
      }),
    ]),
    svg("rect", { x: left, y: top, width: right - left, height: foot - top, fill: "none", stroke: "#333" }),
    text(`epfd, ${unit}`, { x: (left + right) / 2, y: height - 8 }),
    text("Time for which the level is exceeded, %", { transform: `translate(10 ${(top + foot) / 2}) rotate(-90)` }),
    curves.map((curve, index) => svg("polygon", { points: line(curve.band), fill: COLOURS[index], opacity: 0.14 })),
    limits.map((limit) => {
      const finite = limit.points.filter(([, percent]) => percent > 0);
      const last = finite.at(-1)?.[1] ?? 100;
      return [
        limit.joined && svg("polyline", { points: line(finite), fill: "none", stroke: GREY }),
        limit.points.map(([db, percent]) => [
          percent <= 0 &&
            svg("polyline", {
              points: line([
                [db, last],
                [db, 0],
              ]),
              stroke: GREY,
              "stroke-dasharray": "4 3",
            }),
          mark(limit.index, x(db), y(percent)),
        ]),
      ];
    }),
    curves.map((curve, index) =>
      svg(
        "polyline",
        { class: "curve", points: line(curve.points), ...curveStyle(index) },
        svg("title", {}, curve.name),
      ),
    ),
    legend.map(([picture, name], row) =>
      svg("g", { transform: `translate(${left} ${height + 20 * row})` }, picture, svg("text", { x: 42, y: 10 }, name)),
    ),
  );
}

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

function levelAxis(lines, pixels) {
  const ends = lines.flatMap(({ points }) => (points.length ? [points[0][0], points.at(-1)[0]] : []));
  const tops = lines.flatMap(({ points }) => points.slice(-1).map(([db]) => db));
  const [least, most] = ends.length
    ? [Math.max(Math.min(...ends), Math.min(...tops) - WIDEST_DB), Math.max(...ends)]
    : [-220, -150];
  const stepDb = [1, 2, 5, 10, 20, 50].find((step) => ((most - least) / step + 1) * 38 < pixels) ?? 100;
  const [lowDb, highDb] = [least - stepDb / 2, most + stepDb / 2];
  return {
    lowDb,
    highDb,
    ticksDb: range(Math.ceil(lowDb / stepDb), Math.floor(highDb / stepDb)).map((n) => n * stepDb),
  };
}
