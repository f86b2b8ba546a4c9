/* The page's frame: its heading, its tabs, the settings and a sweep's table of runs. */
/* global data, html, fill, select, field, format, count, pager, naturally, makeGallery, sweepPlot,
   tracePlot, patternPlots, numberIn */

function rowsOf([names = [], ...rows] = []) {
  return rows.map(cells => new Map(names.map((name, i) => [name, cells[i]])));
}

const runs = rowsOf(data.runs);
const varied = (data.sweep && data.sweep.varied) || [];
const state = { result: data.results[0], panes: new Map() };

function warning(text) {
  return html("p", { class: "warning" }, text);
}

function resultFacts({ record = {}, total, itemsets }) {
  const { config = {}, input } = record;
  const source = String(config["input.path"] || "").split("/").pop();
  return [total !== undefined && count(total, itemsets ? "itemset" : "pattern"),
    config["run.algorithm"] && `mined by ${config["run.algorithm"]}`,
    input && `${source}${source && ": "}${count(input.graphs, itemsets ? "transaction" : "graph")}, ` +
      (itemsets ? count(input.vertices, "item") : count(input.vertices, "vertex", "vertices")),
    record.min_support > 0 && `threshold ${format(record.min_support)}`,
    record.seconds > 0 && `${Number(record.seconds.toPrecision(2))} s`];
}

function sweepFacts() {
  const statuses = runs.map(row => row.get("status"));
  return [count(runs.length, "run"),
    [...new Set(statuses)].map(status => `${statuses.filter(it => it === status).length} ${status}`).join(", "),
    varied.length > 0 && `over ${varied.join(", ")}`];
}

/* ---- One result ---- */

function chooseRun(result) {
  state.result = result;
  state.panes.delete("patterns");
  state.panes.delete("settings");
}

function runChooser() {
  if (!data.sweep || !state.result)
    return null;
  const rows = new Map(runs.map(row => [row.get("id"), row]));
  const describe = ({ id }) => !rows.has(id) ? id : `${rows.get(id).get("run")}: ` +
    [...varied, "seed"].map(name => `${name} ${rows.get(id).get(name) || "default"}`).join(", ");
  return html("div", { class: "controls" }, field("Run",
    select("run", data.results.map(describe), data.results.indexOf(state.result), i => {
      chooseRun(data.results[i]);
      showTab();
      document.querySelector("select[name=run]").focus();
    })));
}

function caveats({ record, patterns, total }) {
  return [record && record.complete === false && warning(`This run was stopped by ${record.stop_reason}, ` +
    "so it may lack patterns that a longer one would find."),
  patterns && patterns.length < total && warning(`This page has the ${count(patterns.length, "pattern")} with ` +
    `the most support, of ${format(total)}. report.max_patterns sets how many.`)];
}

function hasPatterns(result) {
  return Boolean(result.patterns && result.patterns.length);
}

function patternsPane() {
  const { result } = state;
  const absent = result.patterns ? "There are no patterns in this result."
    : "This result's patterns are not in this page. Run lode report on its file to see them.";
  return [runChooser(), caveats(result), hasPatterns(result) ? makeGallery(result) : html("p", {}, absent),
    data.sweep && hasPatterns(result) && patternPlots(result)];
}

function plotsPane() {
  const { result } = state;
  const trace = (!data.sweep && result.record && result.record.trace) || [];
  const plots = data.sweep ? [sweepPlot(runs, varied), tracePlot(rowsOf(data.traces), varied)]
    : [tracePlot(trace.map(point => new Map(Object.entries(point))), []), hasPatterns(result) && patternPlots(result)];
  return plots.some(Boolean) ? [!data.sweep && caveats(result), plots] : html("p", {}, "There is nothing to plot yet.");
}

/* ---- Settings ---- */

function flatten(object, prefix = "") {
  return Object.entries(object).flatMap(([name, value]) => value !== null && typeof value === "object"
    ? flatten(value, `${prefix}${name}.`) : [[prefix + name, value]]);
}

function listPanel(title, entries, given = []) {
  const text = value => typeof value === "number" ? format(value) : String(value === null ? "undefined" : value);
  return entries.length > 0 && html("section", { class: "panel" }, html("h2", {}, title),
    html("table", {}, entries.map(([name, value]) => html("tr", { class: given.includes(name) && "given" },
      html("th", {}, name), html("td", {}, text(value))))));
}

function recordPanels(record) {
  const { config = {}, defaults = [], notes = [], stats = {}, comparison = {} } = record;
  const apart = ["config", "defaults", "notes", "stats", "comparison", "trace", "format", "format_version", "seed"];
  const settings = flatten(config);
  const given = settings.filter(([name]) => !defaults.includes(name));
  return [listPanel("Settings given", given, given.map(([name]) => name)),
    listPanel("Defaults in force", settings.filter(([name]) => defaults.includes(name))),
    listPanel("Notes", notes.map((note, i) => [i + 1, note])),
    listPanel("Against the reference", flatten(comparison)), listPanel("The parts' own figures", flatten(stats)),
    listPanel("The run", flatten(Object.fromEntries(Object.entries(record).filter(([name]) => !apart.includes(name)))))];
}

function settingsPane() {
  const record = state.result && state.result.record;
  if (!record && !data.sweep)
    return html("p", {}, "This file has no run record beside it. report.record names one that lies elsewhere.");
  return [runChooser(), html("div", { class: "columns" },
    data.sweep && listPanel("Shared by all runs", flatten(data.sweep.settings || {})), record && recordPanels(record))];
}

/* ---- A sweep's runs ---- */

function runCell(row, name) {
  const text = row.get(name);
  const result = name === "run" && data.results.find(it => it.id === row.get("id"));
  if (result) {
    return html("button", { title: "Show its patterns", click: () => {
      chooseRun(result);
      location.hash = "patterns";
    } }, text);
  }
  return isNaN(Number(text)) || !text || ["id", "seed", ...varied].includes(name) ? text : format(Number(text));
}

function runsPane() {
  const size = 100;
  const first = ["run", ...varied, "seed", "status", "message"];
  const names = [...new Set([...first, ...data.runs[0] || []])].filter(name => runs.some(row => row.get(name)));
  const view = { rows: runs, name: "run", sign: 1 };
  const [body, pages] = [html("tbody", {}), html("span", { class: "group last" })];

  function show(start) {
    fill(body, view.rows.slice(start, start + size).map(row => html("tr",
      { class: row.get("status") !== "done" && "trouble" }, names.map(name => html("td", {}, runCell(row, name))))));
    fill(pages, pager(start, size, runs.length, show));
  }

  function sort(name) {
    const sign = view.name === name ? -view.sign : 1;
    const order = (a, b) => !a - !b || sign * (numberIn(a) - numberIn(b) || naturally(a, b));
    Object.assign(view, { name, sign, rows: [...runs].sort((a, b) => order(a.get(name), b.get(name))) });
    show(0);
  }

  show(0);
  return [html("div", { class: "controls" }, html("span", { class: "hint" }, "A heading sorts by its column."), pages),
    html("div", { class: "panel" }, html("table", { class: "runs" }, html("thead", {}, html("tr", {},
      names.map(name => html("th", {}, html("button", { click: () => sort(name) }, name))))), body))];
}

/* ---- Tabs ---- */

const tabs = (data.sweep
  ? [["Plots", plotsPane], ["Runs", runsPane], state.result && ["Patterns", patternsPane], ["Settings", settingsPane]]
  : [["Patterns", patternsPane], ["Plots", plotsPane], ["Settings", settingsPane]])
  .filter(Boolean).map(([title, make]) => ({ title, make, name: title.toLowerCase() }));
const [navigation, content] = [html("nav", {}), html("main", {})];

/* A pane is made when it is first shown, and keeps the reader's choices. */
function showTab() {
  const tab = tabs.find(it => `#${it.name}` === location.hash) || tabs[0];
  if (!state.panes.has(tab.name))
    state.panes.set(tab.name, html("div", {}, tab.make()));
  fill(navigation, tabs.map(it => html("a", { href: `#${it.name}`, "aria-current": it === tab && "page" }, it.title)));
  fill(content, state.panes.get(tab.name));
}

document.title = data.title;
document.body.append(
  html("header", {}, html("h1", {}, data.title), html("p", { class: "facts" },
    (data.sweep ? sweepFacts() : resultFacts(state.result)).filter(Boolean).map(fact => html("span", {}, fact))),
  navigation),
  content, html("footer", {}, `Made by lode ${data.version}`));
window.addEventListener("hashchange", showTab);
showTab();
