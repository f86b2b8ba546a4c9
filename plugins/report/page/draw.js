/* A pattern as SVG that stands by itself: every style is an attribute. */
/* global data, svg, clip, textWidth, naturally, FONT, INK, PALETTE */
/* exported drawPattern, edgesOf, isChemical */

const RADIUS = 9.5;
const EDGE_LENGTH = 36;
const LINE_COLOUR = "#566270";
const ELEMENTS = new Set(("H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu " +
  "Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu " +
  "Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U *").split(" "));
const ATOM_COLOURS = new Map(Object.entries({ C: "#8793a1", H: "#b8c0c9", O: "#e0393e", N: "#2f6fde",
  S: "#d9a400", P: "#ef7d14", F: "#2fa84f", Cl: "#2fa84f", Br: "#a5502e", I: "#8e44ad" }));
const BONDS = new Map(Object.entries({ 1: 1, single: 1, 2: 2, double: 2, 3: 3, triple: 3, ar: 1.5,
  aromatic: 1.5 }));

const isChemical = data.vertex_labels.includes("C") && data.vertex_labels.every(it => ELEMENTS.has(it)) &&
  data.edge_labels.length > 0 && data.edge_labels.every(it => BONDS.has(it)) &&
  !data.results.some(result => result.directed);

const labelColours = (() => {
  const sorted = [...data.vertex_labels].sort(naturally);
  const colours = new Map(sorted.map((label, i) => [label, PALETTE[i % PALETTE.length]]));
  return data.vertex_labels.map(label => (isChemical && ATOM_COLOURS.get(label)) || colours.get(label));
})();

function tint(colour, share) {
  const part = at => Math.round(255 - share * (255 - parseInt(colour.substr(at, 2), 16)));
  return "#" + [1, 3, 5].map(at => part(at).toString(16).padStart(2, "0")).join("");
}

/* Each as [from, to, label]. */
function edgesOf(pattern) {
  const edges = [];
  for (let at = 0; pattern.e && at < pattern.e.length; at += 3)
    edges.push([pattern.e[at], pattern.e[at + 1], data.edge_labels[pattern.e[at + 2]]]);
  return edges;
}

/* Among bonds a carbon is only a corner, as chemists draw it. */
function makeNode(label, style, hasEdges) {
  const whole = data.vertex_labels[label];
  const text = clip(whole, style.longest);
  const width = textWidth(text, 11);
  return { whole, text, colour: labelColours[label], half: width < 15 ? RADIUS : width / 2 + 7, x: 0, y: 0,
    corner: hasEdges && style.edges === "bonds" && whole === "C" };
}

function caption(x, y, size, colour, text, more = {}) {
  return svg("text", { x, y: y + 0.35 * size, "font-size": size, fill: colour, ...more }, text);
}

function drawNode(node) {
  if (node.corner)
    return svg("circle", { class: "vertex", cx: node.x, cy: node.y, r: 3.2, fill: LINE_COLOUR }, svg("title", {}, "C"));
  return svg("g", { class: "vertex" },
    node.text !== node.whole && svg("title", {}, node.whole),
    svg("rect", { x: node.x - node.half, y: node.y - RADIUS, width: 2 * node.half, height: 2 * RADIUS,
      rx: RADIUS, fill: tint(node.colour, 0.26), stroke: node.colour, "stroke-width": 1.4 }),
    caption(node.x, node.y, 11, INK, node.text));
}

/* Edges between the same two vertices bow out to either side. */
function makeLinks(pattern, nodes, style) {
  const bundles = new Map();
  const links = edgesOf(pattern).map(([from, to, whole]) => {
    const key = Math.min(from, to) * nodes.length + Math.max(from, to);
    const text = style.edges === "labels" ? clip(whole, style.longest) : "";
    const link = { from: nodes[from], to: nodes[to], whole, text, side: from < to ? 1 : -1,
      order: style.edges === "bonds" ? BONDS.get(whole) : 1, width: text ? textWidth(text, 9) + 4 : 0 };
    bundles.set(key, [...bundles.get(key) || [], link]);
    return link;
  });
  for (const bundle of bundles.values())
    bundle.forEach((link, i) => { link.bow = link.side * (i - (bundle.length - 1) / 2) * 13; });
  return links;
}

/* How far from a node's centre a ray in this direction leaves it. */
function rim(node, dx, dy) {
  if (node.corner)
    return 0;
  const straight = node.half - RADIUS;
  if (Math.abs(dx) * RADIUS <= straight * Math.abs(dy))
    return RADIUS / Math.abs(dy);
  return straight * Math.abs(dx) + Math.sqrt(Math.max(0, RADIUS ** 2 - (straight * dy) ** 2));
}

/* The least scale at which no nodes meet, and each edge has room for its arrow and its label. */
function scaleFor(nodes, links, stretch, style) {
  let scale = style.layered ? 26 : EDGE_LENGTH;
  nodes.forEach((a, i) => nodes.slice(0, i).forEach(b => {
    const across = (a.half + b.half + 5) / (stretch * Math.abs(a.x - b.x));
    scale = Math.max(scale, Math.min(across, (2 * RADIUS + 5) / Math.abs(a.y - b.y)));
  }));
  for (const { from, to, width, bow } of links) {
    const [dx, dy] = [(to.x - from.x) * stretch, to.y - from.y];
    const length = Math.hypot(dx, dy) || 1;
    const bare = (style.directed ? 20 : 14) + Math.max(width, from.half + to.half > 3 * RADIUS ? 10 : 0) + (bow ? 8 : 0);
    const ends = rim(from, dx / length, dy / length) + rim(to, dx / length, dy / length);
    scale = Math.max(scale, (ends + bare) / length);
  }
  const widest = Math.max(...nodes.map(node => node.half), ...links.map(link => link.width / 2));
  return Math.min(scale, 2 * EDGE_LENGTH + 4 * widest);
}

function extent(values) {
  return Math.max(...values) - Math.min(...values);
}

/* Words need more room across than down, so a drawing with them may be stretched. */
function placeNodes(nodes, links, drawing, style) {
  const wordy = nodes.some(node => node.half > 1.5 * RADIUS);
  const turned = drawing.layered && wordy ? 1 : 0;
  nodes.forEach((node, v) => {
    node.x = drawing.places[2 * v + turned] / 100;
    node.y = drawing.places[2 * v + 1 - turned] / 100;
  });
  const [across, down] = [extent(nodes.map(node => node.x)), extent(nodes.map(node => node.y))];
  const stretches = drawing.layered ? [0.7, 1, 1.5, 2, 2.5, 3, 4, 5, 7] : wordy ? [1, 1.25, 1.5] : [1];
  const fits = stretches.map(stretch => {
    const scale = scaleFor(nodes, links, stretch, { ...style, layered: drawing.layered });
    return { stretch, scale, cost: scale * (across * stretch + 1.6 * down) };
  });
  const best = fits.reduce((a, b) => b.cost < a.cost - 1e-6 ? b : a);
  for (const node of nodes) {
    node.x *= best.scale * best.stretch;
    node.y *= best.scale;
  }
}

function placeItems(nodes) {
  const room = Math.max(180, Math.sqrt(55 * nodes.reduce((sum, node) => sum + 2 * node.half + 5, 0)));
  let [x, y] = [0, 0];
  for (const node of nodes) {
    if (x && x + 2 * node.half > room)
      [x, y] = [0, y + 2 * RADIUS + 5];
    Object.assign(node, { x: x + node.half, y });
    x += 2 * node.half + 5;
  }
}

function points(...list) {
  return list.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
}

function towards(from, to, distance) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const along = distance(dx, dy);
  return { x: from.x + dx * along, y: from.y + dy * along, dx, dy };
}

/* A bond's second line lies on the side where more bonds meet it, and above all aromatic ones: inside
 * its ring. */
function innerSide({ from, to }, links) {
  let sum = 0;
  for (const end of [from, to]) {
    const others = links.filter(it => it.from === end || it.to === end);
    for (const other of others) {
      const far = other.from === end ? other.to : other.from;
      const side = Math.sign(Math.round((to.x - from.x) * (far.y - from.y) - (to.y - from.y) * (far.x - from.x)));
      const goesOn = links.filter(it => it.from === far || it.to === far).length > 1;
      sum += side * (1 + goesOn + 4 * (other.order === 1.5));
    }
  }
  return sum < 0 ? -1 : 1;
}

function drawBond(link, links, start, end) {
  const { dx, dy } = towards(start, end, () => 0);
  const line = (by, inset, more = {}) => svg("path", { ...more, d: "M" + points(...[[start, link.from, inset],
    [end, link.to, -inset]].map(([at, node, along]) =>
    ({ x: at.x - dy * by + dx * along * node.corner, y: at.y + dx * by + dy * along * node.corner }))) });
  const isEnd = [link.from, link.to].some(node => links.filter(it => it.from === node || it.to === node).length < 2);
  if (link.order === 3)
    return [line(0, 0), line(-3.6, 4), line(3.6, 4)];
  if (link.order === 2 && isEnd)
    return [line(-2.1, 0), line(2.1, 0)];
  const length = Math.hypot(end.x - start.x, end.y - start.y) - 5 * (link.from.corner + link.to.corner);
  return [line(0, 0), line(5.2 * innerSide(link, links), 5, { "stroke-dasharray": link.order < 2 && length / 7 })];
}

/* A label moves off the middle of its edge where another edge passes, since it could be that one's. */
function clearSpot(link, links, start, end) {
  const gapTo = (at, { from, to }) => {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const share = Math.max(0, Math.min(1, ((at.x - from.x) * dx + (at.y - from.y) * dy) / (dx * dx + dy * dy || 1)));
    return Math.hypot(at.x - from.x - share * dx, at.y - from.y - share * dy);
  };
  const leeway = Math.max(0, 1 - (link.width + 2) / Math.hypot(end.x - start.x, end.y - start.y)) / 2;
  const others = links.filter(it => it !== link && !it.bow);
  return [0, -0.5, 0.5, -1, 1].map(shift => {
    const share = 0.5 + shift * leeway;
    const at = { x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y) };
    return { ...at, room: Math.min(7, ...others.map(other => gapTo(at, other))) - Math.abs(shift) };
  }).reduce((best, spot) => spot.room > best.room ? spot : best);
}

function drawLink(link, links, style) {
  const { from, to } = link;
  const { dx, dy } = towards(from, to, () => 0);
  const aside = (at, by) => ({ x: at.x - dy * by, y: at.y + dx * by });
  const control = aside({ x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, 2 * link.bow);
  const start = towards(from, control, (x, y) => rim(from, x, y));
  const tip = towards(to, control, (x, y) => rim(to, x, y) + (style.directed ? 1 : 0));
  const end = style.directed ? towards(tip, control, () => 7) : tip;
  const bend = aside({ x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 }, link.bow);
  const curve = link.bow ? `Q${points(bend)}` : "L";
  const barb = by => ({ x: end.x - tip.dy * by, y: end.y + tip.dx * by });
  link.middle = aside(bend, -link.bow / 2);
  if (!link.bow && link.text && links.length < 100)
    link.middle = clearSpot(link, links, start, end);
  return svg("g", { class: "edge" },
    link.order > 1 ? drawBond(link, links, start, end) : svg("path", { d: `M${points(start)}${curve} ${points(end)}` }),
    style.directed && svg("polygon", { points: points(tip, barb(3.2), barb(-3.2)), fill: LINE_COLOUR, stroke: "none" }));
}

/* A word lies along its edge, and a letter or two stand upright. */
function drawLinkLabel({ from, to, middle, text, whole, width }) {
  const angle = width > 15 ? Math.atan((to.y - from.y) / (to.x - from.x || 1e-9)) * 180 / Math.PI : 0;
  return svg("g", { class: "edge-label", transform: `translate(${points(middle)}) rotate(${angle.toFixed(1)})` },
    text !== whole && svg("title", {}, whole),
    svg("rect", { x: -width / 2, y: -5, width, height: 10, rx: 3, fill: "#fff" }),
    caption(0, 0, 9, "#3c4754", text));
}

/* `style` has `directed`, `edges` ("bonds", "labels" or "plain") and `longest`, for labels. Gives
 * null for a pattern that is too large. */
function drawPattern(pattern, style) {
  const drawing = pattern.e && data.drawings[pattern.d];
  if (drawing === null || pattern.v.length > 2000)
    return null;
  const nodes = pattern.v.map(label => makeNode(label, style, pattern.v.length > 1));
  const links = makeLinks(pattern, nodes, style);
  if (drawing)
    placeNodes(nodes, links, drawing, style);
  else
    placeItems(nodes);
  const lines = links.map(link => drawLink(link, links, style));
  const boxes = [...nodes, ...links.map(link => ({ ...link.middle, half: 6 }))];
  const xs = boxes.flatMap(box => [box.x - box.half - 3, box.x + box.half + 3]);
  const ys = boxes.flatMap(box => [box.y - RADIUS - 3, box.y + RADIUS + 3]);
  const frame = boxes.length ? [Math.min(...xs), Math.min(...ys), extent(xs), extent(ys)] : [0, 0, 1, 1];
  return svg("svg", { viewBox: frame.map(it => it.toFixed(1)).join(" "), width: 1.2 * frame[2],
    height: 1.2 * frame[3], "font-family": FONT, "text-anchor": "middle" },
  svg("g", { fill: "none", stroke: LINE_COLOUR, "stroke-width": style.edges === "bonds" ? 1.9 : 1.5 }, lines),
  links.filter(link => link.text).map(drawLinkLabel), nodes.map(drawNode));
}
