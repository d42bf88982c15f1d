// The picture of a 2D run: a field in colour, with the interface as a line.

class FieldView {
  constructor({ scene, frames }, redraw) {
    Object.assign(this, { scene, redraw });
    const fields = [
      { label: "Fluids", key: "phi", colours: FLUIDS, range: [-1, 1] },
      { label: "Speed", key: "speed", colours: MAGNITUDE, range: commonRange(frames.map((frame) => frame.speed)) },
      { label: "Pressure", key: "pressure", colours: MAGNITUDE, range: commonRange(frames.map((frame) => frame.pressure)) },
    ];
    this.fields = scene.case.fluids.length > 1 ? fields : fields.slice(1);
    this.field = this.fields[0];
    this.aspect = (scene.upper[0] - scene.lower[0]) / (scene.upper[1] - scene.lower[1]);
    this.stretched = this.aspect > 5;
    this.canvas = html("canvas", { role: "img", "aria-label": "The flow" });
    this.inside = unpack(scene.shape.inside);
  }

  controls() {
    const choose = (index) => { this.field = this.fields[index]; this.redraw(); };
    const stretch = (checked) => { this.stretched = checked; this.redraw(); };
    return [
      chooser("Field", this.fields.map((field) => field.label), choose),
      this.aspect > 5 && checkbox(`Stretch the height ${figure(this.aspect / 3.5, 2)} times`, true, stretch),
    ];
  }

  legend() {
    const { lower, upper, case: { fluids } } = this.scene;
    const span = (axis) => `${"xy"[axis]} from ${figure(lower[axis], 6)} to ${figure(upper[axis], 6)}`;
    const key = this.field.key === "phi"
      ? [swatch("rgb(30,116,190)", fluids[0]), swatch("rgb(232,240,246)", fluids[1])]
      : [colourBar(this.field.colours, this.field.range)];
    return [...key, html("span", {}, `${span(0)}, ${span(1)}`)];
  }

  async draw(frame, room) {
    const { key, colours: { lookup }, range: [low, high] } = this.field;
    const aspect = this.stretched ? 3.5 : this.aspect;
    const shownWidth = Math.min(room, 560 * aspect);
    const width = Math.max(2, Math.round(shownWidth * Math.min(devicePixelRatio, 1.5)));
    const height = Math.max(2, Math.round(width / aspect));
    const phi = this.resample(await unpackField(frame.phi), width, height);
    const values = key === "phi" ? phi : this.resample(await unpackField(frame[key]), width, height);
    const inside = await (frame.inside ? unpack(frame.inside) : this.inside);
    const [columns, rows] = this.scene.shape.outline_size;
    const image = new ImageData(width, height);
    const pixels = image.data;
    for (let y = 0, at = 0; y < height; y++) {
      const row = Math.floor((1 - (y + 0.5) / height) * rows) * columns;
      for (let x = 0; x < width; x++, at++) {
        const solid = !inside[row + Math.floor(((x + 0.5) / width) * columns)] || Number.isNaN(values[at]);
        const level = 3 * clamp(Math.round((255 * (values[at] - low)) / (high - low)), 0, 255);
        // The distance to phi = 0 in pixels gives a smooth line.
        const dx = phi[x + 1 < width ? at + 1 : at - 1] - phi[at], dy = phi[y + 1 < height ? at + width : at - width] - phi[at];
        const line = clamp(1.3 - Math.abs(phi[at]) / Math.sqrt(dx * dx + dy * dy), 0, 1) || 0;
        const ink = key === "phi" ? 40 : 255;
        for (let c = 0; c < 3; c++) pixels[4 * at + c] = solid ? 140 + 6 * c : lookup[level + c] * (1 - line) + ink * line;
        pixels[4 * at + 3] = 255;
      }
    }
    Object.assign(this.canvas, { width, height }).style.width = `${shownWidth}px`;
    this.canvas.getContext("2d").putImageData(image, 0, 0);
    const share = (point, axis) => (point[axis] - this.scene.lower[axis]) / (this.scene.upper[axis] - this.scene.lower[axis]);
    drawLines(this.canvas, frame, (point) => [width * share(point, 0), height * (1 - share(point, 1))]);
  }

  // Bilinear, from those of the four nearest samples that lie in the domain.
  resample(samples, width, height) {
    const [columns, rows] = this.scene.shape.size;
    const result = new Float32Array(width * height);
    for (let y = 0, at = 0; y < height; y++) {
      const v = clamp((1 - (y + 0.5) / height) * rows - 0.5, 0, rows - 1.001), row = Math.floor(v);
      for (let x = 0; x < width; x++, at++) {
        const u = clamp(((x + 0.5) / width) * columns - 0.5, 0, columns - 1.001), column = Math.floor(u);
        let sum = 0, total = 0;
        for (let corner = 0; corner < 4; corner++) {
          const sample = samples[(row + (corner >> 1)) * columns + column + (corner & 1)];
          const weight = (corner & 1 ? u - column : 1 - u + column) * (corner >> 1 ? v - row : 1 - v + row) + 1e-9;
          if (!Number.isNaN(sample)) { sum += weight * sample; total += weight; }
        }
        result[at] = sum / total;
      }
    }
    return result;
  }
}
