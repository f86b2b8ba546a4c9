/* A chart as SVG that stands by itself. */
/* global svg, format, clip, textWidth, FONT, INK, PALETTE */
/* exported drawChart */

const PLOT_WIDTH = 720;
const PLOT_HEIGHT = 360;
const MOST_IN_LEGEND = 18;

function evenTicks(low, high, whole) {
  const rough = (high - low) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * [1, 2, 5, 10].find(factor => factor * power >= rough));
  const first = Math.floor(low / step + 1e-9);
  return Array.from({ length: Math.ceil(high / step - 1e-9) - first + 1 },
    (_, i) => Number(((first + i) * step).toPrecision(12)));
}

function logTicks(low, high) {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const stride = Math.ceil((last - first) / 8) || 1;
  const ticks = [];
  for (let power = first; power < last + stride; power += stride)
    ticks.push(...(last - first < 4 ? [1, 2, 5] : [1]).map(factor => Number(`${factor}e${power}`)));
  return ticks.filter((_, i) => !(ticks[i + 1] <= low) && !(ticks[i - 1] >= high));
}

/* `axis` has `title`, and may have `log`, `fromZero`, `margin`, `unit` or `names`; a value on an axis
 * with names is an index. `place` goes from 0 to 1. */
function makeScale(axis, values) {
  if (axis.names) {
    return { ticks: axis.names.map((_, i) => i), text: i => clip(axis.names[i], 24),
      place: i => (i + 0.5) / axis.names.length };
  }
  const margin = axis.margin || 0;
  let low = values.reduce((a, b) => Math.min(a, b)) - margin;
  let high = values.reduce((a, b) => Math.max(a, b)) + margin;
  if (!axis.log && low > 0 && (axis.fromZero || low < high / 4))
    low = 0;
  if (high - low <= Math.abs(high) * 1e-9)
    [low, high] = axis.log ? [low / 2, high * 2] : [Math.min(0, low), Math.max(0, high) || (low ? 0 : 1)];
  const ticks = axis.log ? logTicks(low, high) : evenTicks(low, high, values.every(Number.isInteger));
  const warp = axis.log ? Math.log : value => value;
  const [start, end] = [warp(ticks[0]), warp(ticks[ticks.length - 1])];
  const short = new Set(ticks.map(value => format(value))).size === ticks.length;
  return { ticks, text: value => (short ? format(value) : String(value)) + (axis.unit || ""),
    place: value => 0.015 + 0.97 * (warp(value) - start) / (end - start) };
}

function drawAxes(chart, across, down, px, py) {
  const widest = (scale, size) => Math.max(...scale.ticks.map(tick => textWidth(scale.text(tick), size)));
  const slanted = widest(across, 12) + 8 > PLOT_WIDTH / across.ticks.length;
  const below = 44 + (slanted ? 0.6 * widest(across, 12) : 0);
  const left = Math.max(widest(down, 12) + 36, slanted ? 0.8 * widest(across, 12) : 0);
  const tickText = (x, y, text, anchor, turn) =>
    svg("text", { transform: `translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${turn})`, "text-anchor": anchor }, text);
  return { left, below, picture: svg("g", { class: "axes" },
    svg("path", { stroke: "#e6eaee", d: down.ticks.map(tick => `M0 ${py(tick)}H${PLOT_WIDTH}`).join("") }),
    svg("path", { stroke: "#7b8794", fill: "none", d: `M0 0V${PLOT_HEIGHT}H${PLOT_WIDTH}` +
      across.ticks.map(tick => `M${px(tick)} ${PLOT_HEIGHT}v5`).join("") }),
    across.ticks.map(tick =>
      tickText(px(tick), PLOT_HEIGHT + 18, across.text(tick), slanted ? "end" : "middle", slanted ? -35 : 0)),
    down.ticks.map(tick => tickText(-7, py(tick) + 4, down.text(tick), "end", 0)),
    svg("g", { "font-size": 13 }, tickText(PLOT_WIDTH / 2, PLOT_HEIGHT + below - 6, chart.x.title, "middle", 0),
      tickText(16 - left, PLOT_HEIGHT / 2, chart.y.title, "middle", -90))) };
}

function seriesStyle(index) {
  return { stroke: PALETTE[index % PALETTE.length],
    "stroke-dasharray": [null, "6 3", "2 2"][Math.floor(index / PALETTE.length) % 3] };
}

/* Marks on one pixel are drawn once, and all of a kind are one path. A hollow one is not exact. */
function drawSeries(series, index, px, py) {
  const style = seriesStyle(index);
  const all = series.lines.flat();
  const radius = all.length > 300 ? 1.8 : 3;
  const path = (kind, attributes, pieces) =>
    pieces.length > 0 && svg("path", { class: kind, ...attributes, d: [...new Set(pieces)].join("") });
  const dot = it => `M${px(it.x)} ${py(it.y)}m${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0` +
    `a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
  if (series.bar) {
    const half = Math.max(0.5, Math.min(30, 0.45 * (px(all[0].x + series.bar) - px(all[0].x))));
    return svg("g", { class: "series" }, path("bars", { fill: style.stroke }, all.map(it =>
      `M${px(it.x) - half} ${py(0)}V${py(it.y)}h${2 * half}V${py(0)}z`)));
  }
  return svg("g", { class: "series", stroke: style.stroke, fill: "none" },
    path("ranges", { opacity: 0.55 }, all.filter(it => it.low < it.high).map(it =>
      `M${px(it.x) - 3} ${py(it.low)}h6m-3 0V${py(it.high)}m-3 0h6`)),
    series.joined && path("lines", { ...style, "stroke-width": 1.8, "stroke-linejoin": "round" },
      series.lines.map(line => line.map((it, i) => `${i ? "L" : "M"}${px(it.x)} ${py(it.y)}`).join(""))),
    path("exact", { fill: style.stroke }, all.filter(it => !it.hollow).map(dot)),
    path("inexact", { fill: "#fff" }, all.filter(it => it.hollow).map(dot)));
}

function drawLegend(chart) {
  const named = chart.series.filter(series => series.name).slice(0, MOST_IN_LEGEND);
  const more = chart.series.length - MOST_IN_LEGEND;
  const lines = [chart.legend, ...named.map(series => series.name), more > 0 && `and ${more} more`]
    .map(text => clip(text || "", 60));
  return { width: named.length ? 52 + Math.max(...lines.map(text => textWidth(text, 12))) : 0,
    picture: named.length > 0 && svg("g", { class: "legend", transform: `translate(${PLOT_WIDTH + 20} 8)` },
      named.map((_, i) => svg("path", { ...seriesStyle(i), "stroke-width": 3, d: `M0 ${16 * i + 12}h18` })),
      lines.map((text, i) => text && svg("text", { x: i ? 24 : 0, y: 16 * i, fill: i ? INK : "#5f6b7a" }, text))) };
}

/* `chart` has the axes `x` and `y`, `series`, and perhaps `legend` and `level`. A series has
 * `lines` of points, and perhaps `name`, `joined` or the width of a `bar`. A point has `x` and `y`, and
 * perhaps `low`, `high` and `hollow`. Gives null if there are no points. */
function drawChart(chart) {
  const all = chart.series.flatMap(series => series.lines.flat());
  if (!all.length)
    return null;
  const across = makeScale(chart.x, all.map(it => it.x));
  const down = makeScale(chart.y, all.flatMap(it => it.low < it.high ? [it.low, it.high] : [it.y]));
  const px = value => Math.round(across.place(value) * PLOT_WIDTH * 4) / 4;
  const py = value => Math.round((1 - down.place(value)) * PLOT_HEIGHT * 4) / 4;
  // Under a name, the series stand side by side.
  const gap = chart.x.names ? Math.min(14, 0.6 * PLOT_WIDTH / chart.x.names.length / chart.series.length) : 0;
  const beside = i => value => px(value) + Math.round(gap * (i - (chart.series.length - 1) / 2));
  const axes = drawAxes(chart, across, down, px, py);
  const legend = drawLegend(chart);
  const frame = { x: -axes.left, y: -12, width: axes.left + PLOT_WIDTH + Math.max(36, legend.width),
    height: 12 + PLOT_HEIGHT + axes.below };
  return svg("svg", { viewBox: Object.values(frame).map(it => it.toFixed(1)).join(" "), width: frame.width,
    height: frame.height, "font-family": FONT, "font-size": 12, fill: INK, role: "img" },
  svg("desc", {}, `${chart.y.title} by ${chart.x.title}`), svg("rect", { ...frame, fill: "#fff" }), axes.picture,
  chart.series.map((series, i) => drawSeries(series, i, beside(i), py)), legend.picture,
  chart.level && [svg("path", { stroke: INK, "stroke-dasharray": "5 4", d: `M0 ${py(chart.level.y)}H${PLOT_WIDTH}` }),
    svg("text", { x: PLOT_WIDTH, y: py(chart.level.y) - 6, "text-anchor": "end" }, chart.level.text)]);
}
