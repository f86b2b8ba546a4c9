/* Plots whose axes the reader chooses: of a sweep's runs, of traces, and of a result's patterns. */
/* global html, fill, select, field, format, count, saveSvg, naturally, drawChart, figuresOf */
/* exported sweepPlot, tracePlot, patternPlots, numberIn */

/* A cell as a number, or NaN. */
function numberIn(cell) {
  if (typeof cell !== "string")
    return typeof cell === "number" ? cell : NaN;
  const number = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?%?$/i.test(cell) ? parseFloat(cell) : NaN;
  return Number.isFinite(number) ? number : NaN;
}

function groupBy(list, keyOf) {
  const groups = new Map();
  for (const item of list) {
    const key = keyOf(item);
    if (!groups.has(key))
      groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}

function mean(values) {
  return values.reduce((a, b) => a + b) / values.length;
}

/* `plot` has `title`, the choices `xs` and `ys`, the first ones `x` and `y`, and `chart`, which makes
 * one from the reader's choices. `filters` are further selectors, each a `name` and its `values`. */
function plotPanel(plot) {
  const filters = plot.filters || [];
  const view = { x: plot.x, y: plot.y, logX: false, logY: false, only: new Map() };
  const holder = html("div", { class: "plot" });
  const choose = (axis, names) => select(axis, names, names.indexOf(view[axis]), i => draw({ [axis]: names[i] }));
  const toggle = name => field(html("input",
    { type: "checkbox", name, change: event => draw({ [name]: event.target.checked }) }), "log");

  function draw(change) {
    const chart = plot.chart(Object.assign(view, change));
    const bars = chart.series.some(series => series.bar);
    chart.x.log = view.logX && !chart.x.names && !bars;
    chart.y.log = view.logY && !bars;
    let lost = 0;
    for (const series of chart.series) {
      series.lines = series.lines.map(line => {
        const kept = line.filter(it => !(chart.x.log && it.x <= 0) && !(chart.y.log && it.y <= 0));
        lost += line.length - kept.length;
        return kept.map(it => chart.y.log && it.low <= 0 ? { ...it, low: it.y } : it);
      });
    }
    const notes = [chart.note, lost > 0 && `A log scale cannot show ${count(lost, "point")} at 0 or below.`];
    fill(holder, drawChart(chart) || html("p", {}, "There is nothing to plot for this choice."),
      html("div", { class: "hint" }, notes.filter(Boolean).join(" ")));
  }

  draw({});
  return html("section", { class: "panel" }, html("h2", {}, plot.title),
    html("div", { class: "controls" },
      html("span", { class: "group" }, field("Plot", choose("y", plot.ys)), toggle("logY")),
      html("span", { class: "group" }, field("by", choose("x", plot.xs)), toggle("logX")),
      filters.map(({ name, values }) => field(name, select(`only ${name}`, ["all", ...values], 0, i => {
        view.only.set(name, i ? values[i - 1] : undefined);
        draw({});
      }))),
      html("button", { name: "save", class: "last", click: () => holder.firstChild instanceof SVGElement &&
        saveSvg(holder.firstChild, `${view.y} by ${view.x}`) }, "Save as SVG")),
    holder);
}

/* ---- Tables: a list of rows, each a Map from a column's name to its cell ---- */

function settingIn(row, name) {
  return row.get(name) || "default";
}

function valuesOf(rows, name) {
  const values = [...new Set(rows.map(row => settingIn(row, name)))];
  return values.sort((a, b) => numberIn(a) - numberIn(b) || naturally(a, b));
}

function figureColumns(rows, varied) {
  const names = new Set(rows.flatMap(row => [...row.keys()]));
  return [...names].filter(name => !["run", "id", "seed", "lode_version", "message", ...varied].includes(name) &&
    rows.some(row => !isNaN(numberIn(row.get(name)))));
}

function preferred(names, wishes) {
  return wishes.find(name => names.includes(name)) || names[0];
}

function filtersFor(rows, varied) {
  return varied.map(name => ({ name, values: valuesOf(rows, name) })).filter(it => it.values.length > 1);
}

function chosenRows(rows, view) {
  return rows.filter(row => !isNaN(numberIn(row.get(view.y))) &&
    [...view.only].every(([name, value]) => value === undefined || settingIn(row, name) === value));
}

/* Runs with different settings are never in one series. */
function splitSeries(rows, varied, linesOf) {
  const names = filtersFor(rows, varied).map(it => it.name);
  const series = groupBy(rows, row => JSON.stringify(names.map(name => settingIn(row, name)))).map(group =>
    ({ name: names.map(name => settingIn(group[0], name)).join(", "), joined: true, lines: linesOf(group) }));
  return { series, legend: names.join(", ") };
}

/* A setting's axis has numbers if all its values are such, in one unit, and otherwise names. */
function settingAxis(rows, name) {
  const values = valuesOf(rows, name);
  const shares = values.filter(value => value.endsWith("%")).length;
  if (values.every(value => !isNaN(numberIn(value))) && (shares === 0 || shares === values.length))
    return { title: name, unit: shares ? "%" : "", of: row => numberIn(row.get(name)) };
  const names = [...new Set(rows.map(row => settingIn(row, name)))];
  return { title: name, names, of: row => names.indexOf(settingIn(row, name)) };
}

/* Whether two settings are one, or were varied in step. */
function goTogether(rows, one, other) {
  const kinds = (...names) => groupBy(rows, row => JSON.stringify(names.map(name => row.get(name)))).length;
  return kinds(one, other) === kinds(one) && kinds(one) === kinds(other);
}

function sweepChart(runs, varied, view) {
  const isSetting = varied.includes(view.x) || view.x === "seed";
  const rows = chosenRows(runs, view).filter(row => isSetting || !isNaN(numberIn(row.get(view.x))));
  const x = isSetting ? settingAxis(rows, view.x) : { title: view.x, of: row => numberIn(row.get(view.x)) };
  const along = isSetting ? view.x : alongOf(rows, varied);
  let repeats = false;
  const pointOf = group => {
    const ys = group.map(row => numberIn(row.get(view.y)));
    repeats = repeats || group.length > 1;
    return { x: mean(group.map(x.of)), y: mean(ys), low: Math.min(...ys), high: Math.max(...ys),
      hollow: group.some(row => row.get("status") === "stopped") };
  };
  const chart = splitSeries(rows, varied.filter(name => !goTogether(rows, name, along)),
    group => [groupBy(group, row => row.get(along)).map(pointOf).sort((a, b) => a.x - b.x)]);
  chart.series.forEach(series => { series.joined = !x.names; });
  const notes = [!isSetting && along && `There is a point for each ${along}.`,
    repeats && "A point is the mean over seeds, and its bar their range.",
    rows.some(row => row.get("status") === "stopped") && "A hollow point has a run that a limit cut short."];
  return { ...chart, x, y: { title: view.y }, note: notes.filter(Boolean).join(" ") };
}

/* The setting that a line follows: the numeric one with the most values, if there is one. */
function alongOf(rows, varied) {
  const worth = ({ name, values }) => values.length + (settingAxis(rows, name).names ? 0 : 1e6);
  const [best] = filtersFor(rows, varied).sort((a, b) => worth(b) - worth(a));
  return best && best.name;
}

function sweepPlot(runs, varied) {
  const ys = figureColumns(runs, varied);
  const telling = ["total_variation", "precision_at_k", "precision", "recall"]
    .filter(name => new Set(runs.map(row => row.get(name)).filter(Boolean)).size > 1);
  return ys.length > 0 && plotPanel({ title: "Runs", xs: [...varied, "seed", ...ys], ys,
    x: alongOf(runs, varied) || "seed", y: preferred(ys, [...telling, "seconds"]),
    filters: filtersFor(runs, varied), chart: view => sweepChart(runs, varied, view) });
}

function tracePlot(points, varied) {
  const names = figureColumns(points, varied);
  return names.length > 0 && plotPanel({ title: "Traces", xs: names, ys: names, x: preferred(names, ["seconds"]),
    y: preferred(names, ["precision_at_k", "patterns"]), filters: filtersFor(points, [...varied, "seed"]),
    chart: view => ({ x: { title: view.x }, y: { title: view.y },
      note: "Each line is one run, and each point what it would have written if stopped then.",
      ...splitSeries(chosenRows(points, view).filter(row => !isNaN(numberIn(row.get(view.x)))), varied,
        group => groupBy(group, row => row.get("run")).map(run =>
          run.map(row => ({ x: numberIn(row.get(view.x)), y: numberIn(row.get(view.y)) }))
            .sort((a, b) => a.x - b.x))) }) });
}

/* ---- Patterns ---- */

const HOW_MANY = "patterns";
const RANK = "rank";

function histogram(values, title) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const span = values.reduce((a, b) => Math.max(a, b)) - low;
  const whole = values.every(Number.isInteger);
  const width = (whole ? Math.ceil(span / 50) : span / 30) || 1;
  const bin = value => Math.floor((value - low) / width);
  const middle = whole ? (width - 1) / 2 : span && width / 2;
  const bars = groupBy(values, bin).map(group => ({ x: low + bin(group[0]) * width + middle, y: group.length }));
  return { x: { title, margin: low >= width ? width / 2 : 0 }, y: { title: HOW_MANY, fromZero: true },
    series: [{ bar: width, lines: [bars] }] };
}

function patternChart(result, figures, view) {
  const [x, y] = [view.x, view.y].map(name => figures.find(it => it.name === name));
  const patterns = result.patterns.filter(it => [x, y].every(figure => !figure || figure.of(it) !== undefined));
  const isInexact = it => Boolean(it[`${view.x}_is`] || it[`${view.y}_is`]);
  const inexact = patterns.filter(isInexact).length;
  if (!x && !y)
    return { x: {}, y: {}, series: [] };
  if (!y) {
    return { ...histogram(patterns.map(x.of), view.x),
      note: inexact > 0 && `For ${count(inexact, "pattern")} the figure is a bound or an estimate.` };
  }
  if (!x)
    patterns.sort((a, b) => y.of(b) - y.of(a));
  const marks = patterns.map((it, i) => ({ x: x ? x.of(it) : i + 1, y: y.of(it), hollow: isInexact(it),
    ...view.y === "support" && { low: it.low, high: it.high } }));
  const average = view.y === "draws" && mean(marks.map(it => it.y));
  return { x: { title: view.x }, y: { title: view.y, fromZero: view.y === "draws" }, series: [{ lines: [marks] }],
    level: average && { y: average, text: `mean of these patterns: ${format(average)}` },
    note: inexact > 0 && "A hollow point is a bound or an estimate." };
}

function patternPlots(result) {
  const figures = figuresOf(result);
  const names = figures.map(it => it.name);
  const panel = (title, x, y) => plotPanel({ title, xs: [RANK, ...names], ys: [HOW_MANY, ...names.slice(1)], x, y,
    chart: view => patternChart(result, figures, view) });
  return [names.includes("draws") && panel("Draw counts", RANK, "draws"),
    names.includes("support") ? panel("Patterns", RANK, "support") : panel("Patterns", names[1], HOW_MANY)];
}
