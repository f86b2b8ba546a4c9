/* A result's patterns as cards. Only one page of them is drawn, so their number hardly matters. */
/* global data, html, fill, select, field, format, count, saveSvg, pager, drawPattern, edgesOf, isChemical */
/* exported makeGallery, figuresOf */

const PAGE_SIZE = 60;
const DRAWN_AT_ONCE = 10;
const MEASURES = new Map([["graphs", "graphs"], ["mni", "by minimum image"], ["instances", "instances"]]);

/* What patterns can be sorted and plotted by, of those figures that this result has. */
function figuresOf(result) {
  const figures = [["number", it => it.number], ["support", it => it.support],
    [result.itemsets ? "items" : "vertices", it => it.v.length], ["edges", it => it.e && it.e.length / 3],
    ["score", it => it.score], ["draws", it => it.draws], ["instances", it => it.instances]];
  return figures.filter(([, of]) => result.patterns.some(it => of(it) !== undefined))
    .map(([name, of]) => ({ name, of }));
}

/* A bound or an estimate always has its sign, as has a count too large to be held exactly. */
function countText(value, certainty) {
  if (certainty === "at_least")
    return "\u2265 " + format(value, Math.floor);
  if (certainty === "at_most")
    return "\u2264 " + format(value, Math.ceil);
  return (certainty || value > Number.MAX_SAFE_INTEGER ? "\u2248 " : "") + format(value);
}

function supportNote(pattern, result) {
  if (pattern.support_is === "estimate")
    return `${format(pattern.low, Math.floor)} to ${format(pattern.high, Math.ceil)}`;
  if (result.measure !== "graphs")
    return MEASURES.get(result.measure) || "support";
  return (result.itemsets ? "transaction" : "graph") + (pattern.support === 1 ? "" : "s");
}

function otherFigures(pattern) {
  return [pattern.draws !== undefined && count(pattern.draws, "draw"),
    pattern.instances !== undefined && `${countText(pattern.instances, pattern.instances_is)} instances`,
    pattern.score !== undefined && `score ${format(pattern.score)}`].filter(Boolean).join(", ");
}

function sizeText(pattern) {
  return pattern.e ? `${count(pattern.v.length, "vertex", "vertices")}, ${count(pattern.e.length / 3, "edge")}`
    : count(pattern.v.length, "item");
}

function headline(pattern, result) {
  return html("span", { class: "line" },
    pattern.support === undefined ? [html("span", {}, "id"), html("b", {}, pattern.id)]
      : [html("b", {}, countText(pattern.support, pattern.support_is)), html("span", {}, supportNote(pattern, result))],
    html("span", { class: "last" }, `#${pattern.number}`));
}

function picture(drawn) {
  return html("span", { class: "picture" }, drawn || html("span", { class: "hint" }, "too large to draw"));
}

function showDetails(pattern, result, style) {
  const whole = () => drawPattern(pattern, { ...style, longest: Infinity });
  const drawn = drawPattern(pattern, { ...style, longest: 40 });
  const labels = pattern.v.map(label => data.vertex_labels[label]);
  const plain = result.itemsets ? { items: labels }
    : { vertices: labels, edges: edgesOf(pattern), directed: result.directed || undefined };
  const dialog = html("dialog", { class: pattern.support_is && "inexact", close: () => dialog.remove(),
    click: event => event.target === dialog && dialog.close() },
  html("div", { class: "controls" }, html("h2", {}, `Pattern ${pattern.number}`),
    html("span", { class: "hint" }, sizeText(pattern)),
    html("button", { name: "save", class: "last", disabled: !drawn,
      click: () => saveSvg(whole(), `pattern-${pattern.number}`) }, "Save as SVG"),
    html("button", { name: "close", click: () => dialog.close() }, "Close")),
  picture(drawn), headline(pattern, result), html("div", {}, otherFigures(pattern)),
  html("pre", {}, JSON.stringify(plain)));
  if (drawn)
    drawn.style.maxWidth = `${2 * drawn.getAttribute("width")}px`;
  document.body.append(dialog);
  dialog.showModal();
}

function makeCard(pattern, result, style, mostSupport) {
  const share = html("span", {});
  share.style.width = `${100 * pattern.support / (mostSupport || 1)}%`;
  return html("button", { class: pattern.support_is ? "card inexact" : "card",
    click: () => showDetails(pattern, result, style) },
  html("span", { class: "picture" }), headline(pattern, result),
  pattern.support !== undefined && html("span", { class: "bar" }, share),
  html("span", { class: "small" }, sizeText(pattern)), html("span", { class: "small" }, otherFigures(pattern)));
}

/* Gives a function that shows patterns in `holder`. The first rows are drawn at once and the others a
 * few at a time, and cards that stay are kept, so that typing and sliding never wait for a whole page. */
function cardShower(holder, result, style, mostSupport) {
  let shown = new Map();
  let timer = 0;

  function drawSome(waiting, some) {
    for (const [pattern, card] of waiting.splice(0, some))
      card.firstChild.replaceWith(picture(drawPattern(pattern, style)));
    holder.setAttribute("aria-busy", waiting.length > 0);
    if (waiting.length)
      timer = setTimeout(drawSome, 0, waiting, 5);
  }

  return (patterns, anew) => {
    clearTimeout(timer);
    shown = new Map(patterns.map(it => [it, (!anew && shown.get(it)) || makeCard(it, result, style, mostSupport)]));
    const cards = [...shown.values()];
    [...holder.children].filter(card => !cards.includes(card)).forEach(card => card.remove());
    cards.forEach((card, i) => holder.children[i] === card || holder.insertBefore(card, holder.children[i]));
    drawSome([...shown].filter(([, card]) => !card.firstChild.firstChild), DRAWN_AT_ONCE);
  };
}

/* ---- Search ---- */

/* A test of labels: the word itself if that is one, else in any case, else as a part of one. */
function labelTest(word) {
  const labels = [...data.vertex_labels, ...data.edge_labels];
  const lower = word.toLowerCase();
  const tests = [label => label === word, label => label.toLowerCase() === lower];
  return tests.find(test => labels.some(test)) || (label => label.toLowerCase().includes(lower));
}

function isLabel(text) {
  return data.vertex_labels.includes(text) || data.edge_labels.includes(text);
}

function wordFilter(word, times) {
  if (/^#\d+$/.test(word) && !isLabel(word))
    return pattern => pattern.number === Number(word.slice(1));
  const without = /^-./.test(word) && !isLabel(word);
  const bare = without ? word.slice(1) : word;
  const text = isLabel(bare) ? bare : bare.replace(/^"(.*)"$/, "$1");
  const test = labelTest(text);
  const [vertices, edges] = [data.vertex_labels.map(test), data.edge_labels.map(test)];
  return pattern => {
    let found = pattern.id !== undefined && !isLabel(text) && test(pattern.id) ? 1 : 0;
    for (const label of pattern.v)
      found += vertices[label];
    for (let at = 2; pattern.e && at < pattern.e.length; at += 3)
      found += edges[pattern.e[at]];
    return without ? found === 0 : found >= times;
  };
}

function searchFilters(query) {
  const words = query && isLabel(query) ? [query] : query.match(/-?"[^"]*"|\S+/g) || [];
  return [...new Set(words)].map(word => wordFilter(word, words.filter(it => it === word).length));
}

/* ---- The gallery ---- */

function makeGallery(result) {
  const figures = figuresOf(result);
  const supports = [...new Set(result.patterns.map(it => it.support))].filter(it => it !== undefined)
    .sort((a, b) => a - b);
  const edgeStyles = isChemical ? ["bonds", "labels", "plain"] : ["labels", "plain"];
  const style = { directed: result.directed, edges: edgeStyles[0], longest: 18 };
  const view = { figure: 0, falling: false, query: "", least: 0, sorted: result.patterns, kept: [] };
  const wide = data.vertex_labels.some(label => label.length > 5) ? " wide" : "";
  const cards = html("div", { class: `cards${wide}${result.itemsets ? " items" : ""}` });
  const pagers = [html("span", { class: "group last" }), html("span", { class: "group last" })];
  const least = html("output", {});
  const direction = html("button", { name: "direction", click: () => sort(view.figure, !view.falling) });
  const showCards = cardShower(cards, result, style, supports[supports.length - 1]);

  function show(first, anew) {
    view.first = first;
    showCards(view.kept.slice(first, first + PAGE_SIZE), anew);
    fill(pagers[0], pager(first, PAGE_SIZE, view.kept.length, show));
    fill(pagers[1], view.kept.length > PAGE_SIZE && pager(first, PAGE_SIZE, view.kept.length, to => {
      show(to);
      window.scrollTo(0, 0);
    }));
  }

  function filter(change) {
    Object.assign(view, change);
    const filters = searchFilters(view.query.trim());
    view.kept = view.sorted.filter(it => (!view.least || it.support >= supports[view.least]) &&
      filters.every(test => test(it)));
    fill(least, supports.length > 0 && format(supports[view.least], Math.floor));
    show(0);
  }

  function sort(figure, falling) {
    const { of } = figures[figure];
    const sign = falling ? -1 : 1;
    fill(direction, falling ? "\u2193" : "\u2191");
    direction.title = falling ? "largest first" : "smallest first";
    filter({ figure, falling,
      sorted: [...result.patterns].sort((a, b) => sign * ((of(a) || 0) - (of(b) || 0)) || a.number - b.number) });
  }

  sort(0, false);
  return [html("div", { class: "controls" },
    html("input", { type: "search", name: "search", "aria-label": "Search", placeholder: "Search labels",
      title: "Repeat a label to ask for several; -label leaves it out; #12 is a pattern's number",
      input: event => filter({ query: event.target.value }) }),
    html("span", { class: "group" },
      field("Sort by", select("sort", figures.map(it => it.name), 0, figure => sort(figure, figure > 0))), direction),
    supports.length > 1 && field("Support \u2265", html("input", { type: "range", name: "support", min: 0,
      max: supports.length - 1, value: 0, input: event => filter({ least: Number(event.target.value) }) }), least),
    data.edge_labels.some(Boolean) && field("Edges", select("edges", edgeStyles, 0, choice => {
      style.edges = edgeStyles[choice];
      show(view.first, true);
    })),
    pagers[0]), cards, html("div", { class: "controls" }, pagers[1])];
}
