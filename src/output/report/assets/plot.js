// A line plot. Hovering reads values, dragging zooms, and a double click shows everything again.

const LINE_COLOURS = ["#1f7ac4", "#e07b1a", "#2b9e5f", "#a558c8", "#d1495b", "#17a2b0", "#8c7a3b", "#7b8794"];

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.999 * rough);
  const first = Math.ceil(low / step - 1e-9);
  const digits = clamp(Math.ceil(Math.log10(Math.max(-low, high) / step)) + 1, 2, 15);
  const values = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
  return values.map((value) => ({ value, label: figure(value, digits) }));
}

// The range of some values, widened where they are all the same but for rounding.
function extent(values) {
  const [low, high] = values.reduce(([a, b], value) => [Math.min(a, value), Math.max(b, value)], [Infinity, -Infinity]);
  if (low > high) return [0, 1];
  const size = Math.max(-low, high);
  return high - low > 1e-12 * size ? [low, high] : [low - (0.01 * size || 1), high + (0.01 * size || 1)];
}

function valueAt({ time, value }, at) {
  const after = time.findIndex((t) => t >= at);
  if (after <= 0) return time[0] === at ? value[0] : NaN;
  const share = (at - time[after - 1]) / (time[after] - time[after - 1]);
  return value[after - 1] + share * (value[after] - value[after - 1]);
}

class Plot {
  static all = [];
  static HEIGHT = 220;

  // Each line has a `name`, arrays `time` and `value`, and `measured` if it is not ours.
  constructor(title, lines, axis = "time") {
    Object.assign(this, { lines, axis, zoom: null, dragStart: null, time: NaN });
    this.legend = html("div", { class: "legend" });
    this.picture = svg("svg", {
      height: Plot.HEIGHT, role: "img", "aria-label": `${title} against ${axis}`,
      onpointerdown: (event) => (this.dragStart = this.abscissa(event)),
      onpointermove: (event) => this.hover(this.abscissa(event)),
      onpointerup: (event) => this.endDrag(this.abscissa(event)),
      onpointerleave: (event) => { this.endDrag(this.abscissa(event)); this.hover(NaN); },
      ondblclick: () => { this.zoom = null; this.draw(); },
    });
    this.node = html("div", { class: "card plot" }, html("h3", {}, title), this.legend, this.picture);
    new ResizeObserver(() => this.draw()).observe(this.picture);
    Plot.all.push(this);
  }

  abscissa(event) {
    const share = (event.clientX - this.picture.getBoundingClientRect().left - this.left) / (this.right - this.left);
    return this.range[0] + clamp(share, 0, 1) * (this.range[1] - this.range[0]);
  }

  x(value) {
    return this.left + ((value - this.range[0]) / (this.range[1] - this.range[0])) * (this.right - this.left);
  }

  draw() {
    const ours = this.lines.filter((line) => !line.measured);
    this.range = this.zoom ?? extent((ours.length ? ours : this.lines).flatMap((line) => line.time));
    const [from, to] = this.range;
    const shown = this.lines.map(({ time, value }) => time.map((t, i) => [t, value[i]])
      .filter((_, i) => (time[i + 1] ?? time[i]) >= from && (time[i - 1] ?? time[i]) <= to));
    const [least, most] = extent(shown.flat().map((point) => point[1]));
    const [low, high] = [least - 0.05 * (most - least), most + 0.05 * (most - least)];
    const [top, bottom] = [8, Plot.HEIGHT - 34];
    const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - top);
    const levels = ticks(low, high, 6);
    this.left = Math.max(44, 10 + 7 * Math.max(...levels.map((tick) => tick.label.length)));
    this.right = Math.max(this.left + 50, this.picture.clientWidth - 14);
    const { left, right } = this;

    const paths = shown.map((points, index) => {
      const dots = this.lines[index].measured ? points.length < 300 : points.length === 1;
      const places = points.map(([t, value]) => `${this.x(t).toFixed(1)},${y(value).toFixed(1)}`);
      const d = places.map((place, i) => (dots ? `M${place}h0` : `${i ? "L" : "M"}${place}`)).join("");
      return svg("path", { d, class: dots ? "dots" : "", stroke: LINE_COLOURS[index % LINE_COLOURS.length] });
    });
    this.cursor = svg("line", { class: "cursor", y1: top, y2: bottom });
    this.selection = svg("rect", { class: "selection", y: top, height: bottom - top });
    const box = { x: left, y: 0, width: right - left, height: bottom };
    this.picture.replaceChildren(
      ...levels.flatMap(({ value, label }) => [
        svg("line", { class: "rule", x1: left, x2: right, y1: y(value), y2: y(value) }),
        svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, label)]),
      ...ticks(from, to, (right - left) / 60).flatMap(({ value, label }) => [
        svg("line", { class: "rule", x1: this.x(value), x2: this.x(value), y1: top, y2: bottom }),
        svg("text", { x: this.x(value), y: bottom + 15, "text-anchor": "middle" }, label)]),
      (this.caption = svg("text", { x: (left + right) / 2, y: bottom + 30, "text-anchor": "middle" })),
      svg("svg", { ...box, viewBox: Object.values(box).join(" ") }, paths.reverse(), this.selection, this.cursor));
    this.hover(NaN);
  }

  hover(at) {
    const reading = (line) => (Number.isNaN(at) ? "" : ` ${figure(valueAt(line, at), 5)}`);
    const colour = (index) => LINE_COLOURS[index % LINE_COLOURS.length];
    this.legend.replaceChildren(...this.lines.map((line, index) => swatch(colour(index), line.name + reading(line))));
    this.caption.textContent = Number.isNaN(at) ? this.axis : `${this.axis} ${figure(at)}`;
    this.placeCursor(Number.isNaN(at) ? this.time : at);
    const [a, b] = this.dragStart === null ? [0, 0] : [this.x(this.dragStart), this.x(at)];
    fill(this.selection, { x: Math.min(a, b), width: Math.abs(a - b) }, []);
  }

  endDrag(at) {
    const start = this.dragStart;
    this.dragStart = null;
    if (start === null || Math.abs(this.x(at) - this.x(start)) < 6) return;
    this.zoom = extent([start, at]);
    this.draw();
  }

  placeCursor(at) {
    const x = Number.isNaN(at) ? -10 : this.x(at);
    if (this.cursor) fill(this.cursor, { x1: x, x2: x }, []);
  }

  // Marks the time of the animation in every plot.
  static showTime(time) {
    for (const plot of Plot.all.filter((plot) => plot.axis === "time")) plot.placeCursor((plot.time = time));
  }
}
