/* What the other scripts share. Users' text enters the page only as text nodes and as values. */
/* exported data, html, svg, fill, select, field, format, count, clip, textWidth, saveSvg, pager,
   FONT, INK, PALETTE, naturally */
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);

const FONT = "Helvetica, Arial, sans-serif";
const INK = "#1d2733";
const PALETTE = ["#3b7dbd", "#e07b1a", "#2f9e6e", "#d1495b", "#8763c4", "#17a2b8", "#b59410",
  "#d266ab", "#8a6248", "#6b7785", "#7aa624", "#3f4fb0"];

const naturally = new Intl.Collator("en", { numeric: true }).compare;

/* Control characters would be unseen here, and would make a saved SVG file invalid. */
function visible(text) {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x1f\ufffe\uffff]/g,
    c => c < " " ? String.fromCharCode(0x2400 + c.charCodeAt(0)) : "\ufffd");
}

/* Replaces a node's children. Lists are flattened, and null and false are left out. */
function fill(node, ...children) {
  node.textContent = "";
  for (const child of children.flat(Infinity)) {
    if (child !== null && child !== undefined && child !== false)
      node.append(child instanceof Node ? child : visible(String(child)));
  }
  return node;
}

function make(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function")
      node.addEventListener(name, value);
    else if (typeof value === "number")
      node.setAttribute(name, Math.round(value * 100) / 100);
    else if (typeof value === "string" || value === true)
      node.setAttribute(name, value === true ? "" : value);
  }
  return children.length ? fill(node, children) : node;
}

/* An attribute that is a function is a listener for the event of that name. */
function html(tag, attributes, ...children) {
  return make(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return make(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/* `changed` gets the index of the choice. */
function select(name, choices, chosen, changed) {
  return html("select", { name, change: event => changed(event.target.selectedIndex) },
    choices.map((text, i) => html("option", { selected: i === chosen }, clip(text, 90))));
}

function field(caption, ...controls) {
  return html("label", {}, caption, controls);
}

const wholeNumbers = new Intl.NumberFormat("en");

/* Four digits, or all that lie before the point. `round` lets a bound stay a bound. */
function format(value, round = Math.round) {
  if (Number.isSafeInteger(value))
    return wholeNumbers.format(value);
  const size = Math.floor(Math.log10(Math.abs(value)));
  const step = 10 ** (size > 2 && size < 15 ? -1 : size - 3);
  const steps = Number((value / step).toPrecision(15));
  const short = Number((round(steps) * step).toPrecision(15));
  return size >= 15 || size < -4 ? short.toExponential() : String(short);
}

function count(number, one, many = one + "s") {
  return `${format(number)} ${number === 1 ? one : many}`;
}

function clip(text, most) {
  const letters = text.length > most ? Array.from(text) : [];
  return letters.length > most ? letters.slice(0, most - 1).join("") + "\u2026" : text;
}

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();
ruler.font = `100px ${FONT}`;

function textWidth(text, size) {
  if (!widths.has(text))
    widths.set(text, ruler.measureText(visible(text)).width / 100);
  return widths.get(text) * size;
}

function saveSvg(picture, name) {
  const text = new XMLSerializer().serializeToString(picture);
  const href = URL.createObjectURL(new Blob([text, "\n"], { type: "image/svg+xml" }));
  html("a", { href, download: name.replace(/[^\w-]+/g, "-") + ".svg" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/* Buttons round "1-48 of 500". `moved` gets the index of the first to show. */
function pager(first, size, total, moved) {
  const step = (name, text, to) => html("button",
    { name, "aria-label": `${name} page`, disabled: to < 0 || to >= total, click: () => moved(to) }, text);
  const range = total > size ? `${format(first + 1)}\u2013${format(Math.min(total, first + size))} of ` : "";
  return [html("span", { class: "hint shown" }, range + (total > size ? format(total) : `${total} shown`)),
    total > size && [step("previous", "\u2039", first - size), step("next", "\u203a", first + size)]];
}
