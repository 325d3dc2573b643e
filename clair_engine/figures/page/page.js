"use strict";
// Draws the data that content.py wrote. Users' text only ever goes into textContent or onto the canvas.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const unpack = (Kind, text) => new Kind(Uint8Array.from(atob(text), (each) => each.charCodeAt(0)).buffer);
const places = unpack(Float32Array, data.places);
const radii = unpack(Float32Array, data.radii);
const groups = unpack(Int32Array, data.groups);
const sources = unpack(Int32Array, data.sources);
const targets = unpack(Int32Array, data.targets);
const weights = data.weights && unpack(Float32Array, data.weights);
const fields = Object.entries(data.fields).map(([name, each]) => [name, each.values, unpack(Int32Array, each.rows)]);
const squares = new Set(data.squares);
const everyNode = Array.from(groups.keys());
const largestFirst = [...everyNode].sort((a, b) => radii[b] - radii[a] || scatter(a) - scatter(b));
const colourOf = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
const [paper, ink, muted] = ["--paper", "--ink", "--muted"].map(colourOf);
const canvas = byId("canvas");

const LISTED = 100; // rows of a list
const SLICE_MS = 8; // of painting, between which the page answers
const REST_MS = 90; // without a move, after which the picture is painted afresh

const state = {
  view: null, // the place in the middle, and the zoom
  selected: -1,
  found: null, // the nodes that match the search
  entries: new Set(), // of the legend, that were picked
};

function scatter(node) {
  return (node * 0.618034) % 1;
}

// Where things are

function camera(view = state.view) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const fit = Math.min(width / extent.width, height / extent.height);
  const scale = fit * view.zoom;
  return { width, height, fit, scale, zoom: view.zoom, left: width / 2 - view.x * scale, top: height / 2 - view.y * scale };
}

const extent = (() => {
  const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
  places.forEach((value, at) => {
    low[at % 2] = Math.min(low[at % 2], value);
    high[at % 2] = Math.max(high[at % 2], value);
  });
  const [width, height] = [0, 1].map((axis) => Math.max(high[axis] - low[axis] + 70, data.screen[axis] / 2));
  return { x: (low[0] + high[0]) / 2, y: (low[1] + high[1]) / 2, width, height };
})();

const xOf = (node, at) => at.left + places[2 * node] * at.scale;
const yOf = (node, at) => at.top + places[2 * node + 1] * at.scale;
const inView = (node, at) => Math.abs(xOf(node, at) / at.width - 0.5) < 0.52 && Math.abs(yOf(node, at) / at.height - 0.5) < 0.52;

function radiusOf(node, at) {
  const radius = radii[node] * Math.min(at.fit, 1.2);
  return Math.min(radius * at.zoom ** 0.6, Math.max(1.5 * radius, 6));
}

function nodeAt(x, y) {
  const at = camera(), lit = litNodes();
  let best = -1, least = 4;
  for (const node of everyNode) {
    const gap = Math.hypot(xOf(node, at) - x, yOf(node, at) - y) - radiusOf(node, at) + (lit && !lit[node] ? 2 : 0);
    if (gap < least) [best, least] = [node, gap];
  }
  return best;
}

// What stands out

function linksOf(node) {
  const links = [];
  for (let edge = 0; edge < sources.length; edge++) {
    if (sources[edge] === node) links.push({ edge, other: targets[edge], arrow: "→ " });
    else if (targets[edge] === node && !data.map) links.push({ edge, other: sources[edge], arrow: "← " });
  }
  return links;
}

function filtered() {
  if (!state.found && !state.entries.size) return null;
  const wanted = new Set([...state.entries].flatMap((entry) => entry[1]));
  return (state.found ?? everyNode).filter((node) => !wanted.size || wanted.has(groups[node]));
}

let lit; // undefined until it is worked out; null if all nodes are bright
function litNodes() {
  if (lit === undefined) {
    const nodes = state.selected < 0 ? filtered() : [state.selected, ...linksOf(state.selected).map((it) => it.other)];
    lit = nodes && new Uint8Array(groups.length);
    nodes?.forEach((node) => (lit[node] = 1));
  }
  return lit;
}

// Painting is a generator, so that a large picture never holds up the page.

function* paintScene(pen, at) {
  const bright = litNodes(), visible = largestFirst.filter((node) => inView(node, at));
  const edges = Array.from({ length: data.drawnEdges }, (_, edge) => edge);
  pen.fillStyle = paper;
  pen.fillRect(0, 0, at.width, at.height);
  paintOutlines(pen, at);
  yield* paintEdges(pen, at, edges, false);
  yield* paintNodes(pen, at, visible, 0);
  const named = bright ? visible.filter((node) => bright[node]) : visible;
  if (bright) {
    pen.globalAlpha = 0.85;
    pen.fillStyle = paper;
    pen.fillRect(0, 0, at.width, at.height);
    const among = (edge) => bright[sources[edge]] && bright[targets[edge]];
    const own = state.selected >= 0;
    yield* paintEdges(pen, at, own ? linksOf(state.selected).map((it) => it.edge) : edges.filter(among), own);
    yield* paintNodes(pen, at, named, named.length < 300 ? 3.5 : 0);
  }
  paintLabels(pen, at, named);
}

function paintOutlines(pen, at) {
  for (const [group, corners] of data.outlines) {
    pen.beginPath();
    corners.forEach(([x, y]) => pen.lineTo(at.left + x * at.scale, at.top + y * at.scale));
    pen.closePath();
    pen.fillStyle = pen.strokeStyle = data.colours[group];
    pen.globalAlpha = 0.09;
    pen.fill();
    pen.globalAlpha = 0.7;
    pen.stroke();
  }
}

function* paintEdges(pen, at, edges, strong) {
  const side = (node) => {
    const x = xOf(node, at), y = yOf(node, at);
    return (x < 0) | ((x > at.width) << 1) | ((y < 0) << 2) | ((y > at.height) << 3);
  };
  const byColour = new Map();
  let length = 0, count = 0;
  for (const edge of edges) {
    const from = sources[edge], to = targets[edge];
    if (side(from) & side(to)) continue;
    const colour = groups[from] === groups[to] && groups[from] ? data.colours[groups[from]] : muted;
    if (!byColour.has(colour)) byColour.set(colour, []);
    byColour.get(colour).push(edge);
    length += Math.min(Math.hypot(xOf(from, at) - xOf(to, at), yOf(from, at) - yOf(to, at)), at.width);
    if (++count % 10000 === 0) yield;
  }
  const usual = Math.min(Math.max(0.16 * ((at.width * at.height) / (length + 1)) ** 0.7, 0.04), strong ? 0.9 : 0.55);
  const opacity = strong ? usual : (data.edges.opacity ?? usual * (data.words ? 0.5 : 1));
  const fine = count <= 3000;
  for (const [colour, some] of byColour) {
    for (let start = 0; start < some.length; start += 300) {
      pen.globalAlpha = opacity * (colour === muted && !strong ? 0.6 : 1);
      pen.strokeStyle = colour;
      pen.lineWidth = data.edges.width * (fine ? 1 : 1 / devicePixelRatio); // the thinnest is many times faster
      pen.beginPath();
      some.slice(start, start + 300).forEach((edge) => traceEdge(pen, at, edge, fine && data.directed));
      pen.stroke();
      yield;
    }
  }
}

function traceEdge(pen, at, edge, arrow) {
  const [x, y, endX, endY] = [sources[edge], targets[edge]].flatMap((node) => [xOf(node, at), yOf(node, at)]);
  const viaX = (x + endX) / 2 + data.edges.bow * (endY - y), viaY = (y + endY) / 2 - data.edges.bow * (endX - x);
  pen.moveTo(x, y);
  if (data.edges.bow) pen.quadraticCurveTo(viaX, viaY, endX, endY);
  else pen.lineTo(endX, endY);
  if (!arrow) return;
  const angle = Math.atan2(viaY - endY, viaX - endX), radius = radiusOf(targets[edge], at) + 1;
  const tipX = endX + radius * Math.cos(angle), tipY = endY + radius * Math.sin(angle);
  for (const turn of [-0.4, 0.4]) {
    pen.moveTo(tipX, tipY);
    pen.lineTo(tipX + 7 * Math.cos(angle + turn), tipY + 7 * Math.sin(angle + turn));
  }
}

const shapeOf = (node) => (squares.has(node) ? "square" : data.shapes[groups[node]]);

function* paintNodes(pen, at, nodes, leastRadius) {
  for (let place = nodes.length - 1; place >= 0; place--) {
    const node = nodes[place], x = xOf(node, at), y = yOf(node, at), shape = shapeOf(node);
    const radius = Math.max(radiusOf(node, at), leastRadius, 1);
    pen.globalAlpha = data.words || data.map ? 0.75 : 1;
    pen.fillStyle = data.colours[groups[node]];
    pen.beginPath();
    if (shape === "circle") pen.arc(x, y, radius, 0, 2 * Math.PI);
    else if (shape === "square") pen.rect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
    else for (const [across, down] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) pen.lineTo(x + 1.25 * radius * across, y + 1.25 * radius * down);
    pen.fill();
    if (node === state.selected) {
      pen.globalAlpha = 1;
      pen.strokeStyle = ink;
      pen.lineWidth = 2;
      pen.stroke();
    }
    if (place % 500 === 0) yield;
  }
}

function paintLabels(pen, at, nodes) {
  const taken = [], { shown, size, most } = data.labels;
  const isFree = (box) =>
    box[0] >= 0 && box[1] >= 0 && box[2] <= at.width && box[3] <= at.height &&
    !taken.some((other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3]);
  // At the first of some places that is free. Each is a point, and which point of the text goes there.
  const write = (whole, font, colour, spots) => {
    const text = whole.length > 42 ? whole.slice(0, 40) + "…" : whole;
    pen.font = `${font} ${Math.round(font ? size + 1 : size)}px system-ui, sans-serif`;
    const width = pen.measureText(text).width;
    const boxes = spots.map(([x, y, along]) => [x - along * width - 3, y - 0.7 * size, x + (1 - along) * width + 3, y + 0.7 * size]);
    const box = boxes.find(isFree);
    if (!box) return false;
    taken.push(box);
    pen.fillStyle = colour;
    pen.strokeText(text, box[0] + 3, (box[1] + box[3]) / 2);
    pen.fillText(text, box[0] + 3, (box[1] + box[3]) / 2);
    return true;
  };
  const label = (node) => {
    const x = xOf(node, at), y = yOf(node, at), gap = radiusOf(node, at) + 3, drop = gap + 0.6 * size;
    const around = [[x + gap, y, 0], [x - gap, y, 1], [x, y - drop, 0.5], [x, y + drop, 0.5]];
    return write(data.names[node], "", ink, data.words ? [[x, y, 0.5], ...around] : around);
  };
  Object.assign(pen, { globalAlpha: 1, strokeStyle: paper, lineWidth: 3.5, lineJoin: "round", textBaseline: "middle" });
  const always = nodes.filter((node) => data.forced[node] || node === state.selected);
  always.forEach(label);
  const room = (at.width * at.height) / 1000;
  let names = data.map ? (most ?? room / 9) : room / 17;
  for (const [name, x, y, colour] of shown && state.selected < 0 && !data.words ? data.regions : []) {
    const spots = [0, -1.5, 1.5].map((shift) => [at.left + x * at.scale, at.top + y * at.scale + shift * size, 0.5]);
    if (names >= 1 && write(name.split(", ").slice(0, 2).join(", "), "bold", colour, spots)) names--;
  }
  if (!shown && state.selected < 0) return;
  const few = nodes.length <= 150;
  let left = few || data.words ? 400 : data.map ? (nodes.length < room ? 30 : 0) : 8 * Math.min(at.zoom, 4);
  if (most !== null && !data.map) left = most;
  for (const node of nodes.slice(0, 600)) {
    if (left < 1) break;
    if (data.forced[node] !== false && !always.includes(node) && label(node)) left--;
  }
}

// The last finished picture is moved to where it belongs now, until the next is ready.

let frame = null, painting = null, resting = 0;

function show() {
  const at = camera(), ratio = devicePixelRatio, pen = canvas.getContext("2d");
  const [width, height] = [at.width, at.height].map((length) => Math.round(length * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.fillStyle = paper;
  pen.fillRect(0, 0, at.width, at.height);
  if (!frame) return;
  const { sheet, at: then } = frame, growth = at.scale / then.scale;
  pen.drawImage(sheet, at.left - then.left * growth, at.top - then.top * growth, then.width * growth, then.height * growth);
}

function repaint() {
  const at = camera(), sheet = document.createElement("canvas");
  if (!at.width || !at.height) return;
  Object.assign(sheet, { width: at.width * devicePixelRatio, height: at.height * devicePixelRatio });
  const pen = sheet.getContext("2d", { willReadFrequently: true });
  pen.scale(devicePixelRatio, devicePixelRatio);
  const steps = (painting = paintScene(pen, at));
  const advance = () => {
    const deadline = performance.now() + SLICE_MS;
    while (painting === steps && performance.now() < deadline) {
      if (steps.next().done) {
        [frame, painting] = [{ sheet, at }, null];
        canvas.removeAttribute("aria-busy");
        show();
      }
      pen.getImageData(0, 0, 1, 1); // which makes the browser do now what it would put off
    }
    if (painting === steps) setTimeout(advance);
  };
  advance();
}

function redraw(delay) {
  painting = null;
  canvas.setAttribute("aria-busy", "true");
  clearTimeout(resting);
  resting = setTimeout(repaint, delay);
  requestAnimationFrame(show);
}

function look(x, y, zoom) {
  state.view = { x, y, zoom };
  byId("tip").hidden = true;
  redraw(groups.length + data.drawnEdges > 3000 ? REST_MS : 0);
}

const fit = () => look(extent.x, extent.y, 1);

function pan(across, down) {
  const { scale } = camera();
  look(state.view.x - across / scale, state.view.y - down / scale, state.view.zoom);
}

function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
  const at = camera(), next = Math.min(Math.max(at.zoom * factor, 0.3), 300), share = at.zoom / next;
  const fixedX = (x - at.left) / at.scale, fixedY = (y - at.top) / at.scale;
  look(fixedX + (state.view.x - fixedX) * share, fixedY + (state.view.y - fixedY) * share, next);
}

// The side panel

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function row(group, shape, text, figure, onclick) {
  const made = Object.assign(element("button", "", "row"), { onclick }), swatch = element("i", "", shape);
  swatch.style.background = data.colours[group];
  made.append(swatch, element("span", text), element("small", figure));
  return made;
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function nodeList(heading, items) {
  const rows = items.slice(0, LISTED).map(({ node, before = "", figure = "" }) =>
    row(groups[node], shapeOf(node), before + data.names[node], figure, () => select(node)));
  const more = items.length > LISTED ? [element("small", `The first ${LISTED} are listed.`)] : [];
  return [element("h3", heading), ...rows, ...more];
}

function details(node) {
  const facts = element("dl", ""), links = linksOf(node);
  for (const [name, values, rows] of fields) {
    if (values[rows[node]]) facts.append(element("dt", name), element("dd", values[rows[node]]));
  }
  const neighbours = links.map(({ edge, other, arrow }) => ({
    node: other,
    before: data.directed ? arrow : "",
    figure: weights ? String(Number(weights[edge].toPrecision(3))) : "",
  }));
  return [
    Object.assign(element("button", "← Back", "row"), { onclick: () => select(-1) }),
    element("h2", data.names[node]),
    facts,
    ...(data.texts ? [element("div", data.texts[node], "text")] : []),
    ...nodeList(data.map ? "Most similar" : counted(links.length, "neighbour"), neighbours),
  ];
}

function update() {
  lit = undefined;
  const matches = state.found && filtered();
  let parts = [];
  if (state.selected >= 0) parts = details(state.selected);
  else if (matches) parts = nodeList(`${counted(matches.length, data.noun)} found`, matches.map((node) => ({ node })));
  byId("panel").replaceChildren(...parts);
  legendRows.forEach((each, at) => each.setAttribute("aria-pressed", state.entries.has(data.legend.entries[at])));
  redraw(0);
}

function select(node) {
  state.selected = node;
  if (node >= 0 && !inView(node, camera())) look(places[2 * node], places[2 * node + 1], state.view.zoom);
  update();
  document.querySelector("aside").scrollTop = 0;
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let searchable = null;

function search(query) {
  const words = folded(query).split(/\s+/).filter(Boolean);
  searchable ??= everyNode.map((node) =>
    folded([data.names[node], ...fields.map(([, values, rows]) => values[rows[node]]), data.texts?.[node]].join("\n")));
  const holds = (text) => words.every((word) => text.includes(word));
  const matches = words.length ? largestFirst.filter((node) => holds(searchable[node])) : null;
  const byName = new Set(matches?.filter((node) => holds(folded(data.names[node]))));
  state.found = matches && [...byName, ...matches.filter((node) => !byName.has(node))];
  select(-1);
}

function pickEntry(entry, adding) {
  const was = state.entries.has(entry), alone = state.entries.size === 1;
  if (!adding) state.entries.clear();
  if (was && (adding || alone)) state.entries.delete(entry);
  else state.entries.add(entry);
  state.selected = -1;
  update();
}

const legendRows = data.legend.entries.map((entry) => {
  const [name, own, count] = entry, group = own[0] && own[own.length >> 1];
  return row(group, data.shapes[group], name, count.toLocaleString("en"), (event) =>
    pickEntry(entry, event.shiftKey || event.ctrlKey || event.metaKey));
});
if (legendRows.length) {
  byId("legend").append(element("h3", data.legend.title), ...legendRows, element("small", "Click to filter; Shift-click adds."));
}

// The pointer and the keys

const pointers = new Map(); // where each finger, or the pressed mouse, last was
let travelled = 0;

canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  travelled = pointers.size > 1 ? Infinity : 0;
};

canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
  const before = pointers.get(pointerId);
  if (!before) return point(x, y);
  const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
  pointers.set(pointerId, [x, y]);
  travelled += Math.hypot(x - before[0], y - before[1]);
  if (!other) return pan(x - before[0], y - before[1]);
  zoom(Math.hypot(x - other[0], y - other[1]) / (Math.hypot(before[0] - other[0], before[1] - other[1]) || 1), ...other);
};

canvas.onpointerup = canvas.onpointercancel = (event) => {
  if (pointers.delete(event.pointerId) && travelled < 5) select(nodeAt(event.offsetX, event.offsetY));
};

function point(x, y) {
  const node = nodeAt(x, y), tip = byId("tip");
  tip.hidden = node < 0;
  canvas.style.cursor = node < 0 ? "" : "pointer";
  if (node < 0) return;
  tip.textContent = data.names[node];
  tip.style.left = `${Math.max(Math.min(x + 14, canvas.clientWidth - 290), 0)}px`;
  tip.style.top = `${y > canvas.clientHeight - 80 ? y - 16 - tip.offsetHeight : y + 16}px`;
}

canvas.onpointerleave = () => (byId("tip").hidden = true);
canvas.ondblclick = (event) => zoom(2, event.offsetX, event.offsetY);
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(1.0015 ** -(event.deltaY * (event.deltaMode ? 30 : 1)), event.offsetX, event.offsetY);
}, { passive: false });

const keys = {
  ArrowLeft: () => pan(60, 0),
  ArrowRight: () => pan(-60, 0),
  ArrowUp: () => pan(0, 60),
  ArrowDown: () => pan(0, -60),
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
  0: fit,
  Escape: () => select(-1),
};
canvas.onkeydown = (event) => {
  if (!keys[event.key] || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
};
byId("closer").onclick = () => zoom(1.6);
byId("farther").onclick = () => zoom(1 / 1.6);
byId("fit").onclick = fit;
byId("search").oninput = (event) => search(event.target.value);
byId("search").onkeydown = (event) => event.key === "Enter" && state.found ? select(filtered()[0] ?? -1) : undefined;

fit();
new ResizeObserver(() => redraw(0)).observe(canvas);
