// Helpers for the other scripts. Users' text enters the page only as text nodes, through `html` and `svg`.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function figure(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace("+", "") : String(rounded);
}

function table(headings, rows) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("table", {}, row("th", headings), rows.map((cells) => row("td", cells)));
}

function chooser(label, choices, onchange) {
  const options = choices.map((choice) => html("option", {}, choice));
  return html("select", { "aria-label": label, onchange: (event) => onchange(event.target.selectedIndex) }, options);
}

const checkbox = (label, checked, onchange) =>
  html("label", {}, html("input", { type: "checkbox", ...(checked && { checked: "" }),
    onchange: (event) => onchange(event.target.checked) }), " ", label);

const swatch = (colour, label) => html("span", {}, html("i", { class: "swatch", style: `background:${colour}` }), label);

// Reads what `pack` in preview/packing.rs wrote.
async function unpack(text) {
  const deflated = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Int32Array(bytes.length);
  let count = 0, value = 0, zigzag = 0, shift = 0;
  for (const byte of bytes) {
    zigzag |= (byte & 127) << shift;
    shift += 7;
    if (byte < 128) {
      values[count++] = value += (zigzag >>> 1) ^ -(zigzag & 1);
      zigzag = shift = 0;
    }
  }
  return values.subarray(0, count);
}

async function unpackField({ low, high, levels }) {
  return new Float32Array(await unpack(levels)).map((level) => (level ? low + ((level - 1) * (high - low)) / 254 : NaN));
}

// The mooring lines of a frame, over its picture.
function drawLines(canvas, frame, project) {
  const context = Object.assign(canvas.getContext("2d"), { strokeStyle: "rgb(150,40,30)", lineWidth: canvas.width / 600 + 0.5 });
  for (const line of frame.lines ?? []) {
    context.beginPath();
    for (const [x, y] of line.map(project)) context.lineTo(x, y);
    context.stroke();
  }
}

// Colours from a few stops: `lookup` holds red, green and blue for 256 levels.
function ramp(...stops) {
  const lookup = new Uint8Array(768).map((_, index) => {
    const place = (Math.floor(index / 3) / 255) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const [from, to] = [stops[below][index % 3], stops[below + 1][index % 3]];
    return from + (place - below) * (to - from);
  });
  return { lookup, css: `linear-gradient(90deg,${stops.map((stop) => `rgb(${stop})`)})` };
}

const FLUIDS = ramp([232, 240, 246], [30, 116, 190]);
const HEIGHT = ramp([14, 70, 140], [44, 140, 208], [186, 230, 246]);
const MAGNITUDE = ramp([68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]);

// One range for all frames, which a spike in a few of them does not stretch.
function commonRange(fields) {
  const pick = (values) => values.sort((a, b) => a - b)[Math.ceil(0.8 * (values.length - 1))];
  const [low, high] = [-pick(fields.map((field) => -field.low)), pick(fields.map((field) => field.high))];
  return [low, high > low ? high : low + (Math.abs(low) || 1)];
}

const colourBar = (colours, [low, high]) =>
  html("span", {}, figure(low, 3), html("i", { class: "swatch ramp", style: `background:${colours.css}` }), figure(high, 3));
