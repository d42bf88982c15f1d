// The picture of a 3D run: the free surface, the structure and the far walls. It is drawn into a depth buffer by
// hand, because the remote desktops of clusters often have no WebGL.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a) => a.map((x) => x / (Math.hypot(...a) || 1));
const combine = (s, a, t, b) => a.map((x, i) => s * x + t * b[i]);

async function unpackTriples(text) {
  const values = await unpack(text), count = values.length / 3;
  return Array.from({ length: count }, (_, i) => [values[i], values[count + i], values[2 * count + i]]);
}

const unpackPoints = async (packed, { lower, shape }) =>
  (await unpackTriples(packed.points)).map((point) => combine(shape.unit, point, 1, lower));

// A packed mesh as points and triangles, with a normal for each of both.
async function unpackMesh(packed, scene) {
  const [points, triangles] = [await unpackPoints(packed, scene), await unpackTriples(packed.triangles)];
  const sums = points.map(() => [0, 0, 0]);
  const normals = triangles.map((triangle) => {
    const [a, b, c] = triangle.map((vertex) => points[vertex]);
    const normal = cross(combine(1, b, -1, a), combine(1, c, -1, a));
    for (const vertex of triangle) for (let i = 0; i < 3; i++) sums[vertex][i] += normal[i];
    return unit(normal);
  });
  return { points, triangles, normals, pointNormals: sums.map(unit) };
}

class DepthImage {
  constructor(width, height) {
    Object.assign(this, { width, height, image: new ImageData(width, height) });
    this.depth = new Float32Array(width * height).fill(-Infinity);
  }

  // Calls `paint(pixel, weights...)` where the triangle is in front of what is there.
  triangle([ax, ay, az], [bx, by, bz], [cx, cy, cz], paint) {
    const scale = 1 / ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax));
    const left = Math.max(0, Math.ceil(Math.min(ax, bx, cx))), right = Math.min(this.width - 1, Math.max(ax, bx, cx));
    const top = Math.max(0, Math.ceil(Math.min(ay, by, cy))), bottom = Math.min(this.height - 1, Math.max(ay, by, cy));
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const a = ((bx - x) * (cy - y) - (by - y) * (cx - x)) * scale;
        const b = ((cx - x) * (ay - y) - (cy - y) * (ax - x)) * scale;
        const c = 1 - a - b, pixel = y * this.width + x, depth = a * az + b * bz + c * cz;
        if (a >= -1e-9 && b >= -1e-9 && c >= -1e-9 && depth > this.depth[pixel]) {
          this.depth[pixel] = depth;
          paint(pixel, a, b, c);
        }
      }
    }
  }

  blend(pixel, lookup, share, light, opacity) {
    const data = this.image.data, level = 3 * clamp(Math.round(255 * share), 0, 255), at = 4 * pixel;
    const under = (data[at + 3] / 255) * (1 - opacity), total = under + opacity;
    for (let c = 0; c < 3; c++) data[at + c] = (under * data[at + c] + opacity * light * lookup[level + c]) / total;
    data[at + 3] = 255 * total;
  }
}

const SKIN_COLOURS = { walls: ramp([236, 239, 242], [96, 156, 206]), structure: ramp([240, 160, 64], [176, 124, 72]) };

class SurfaceView {
  constructor({ scene, frames }, redraw) {
    Object.assign(this, { scene, redraw, decoded: null, dragging: false });
    const { lower, upper, case: { gravity, fluids } } = scene;
    this.up = Math.hypot(...gravity) > 0 ? unit(gravity.map((g) => -g)) : [0, 0, 1];
    const along = Math.abs(this.up[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0];
    this.along = unit(combine(1, along, -dot(along, this.up), this.up));
    this.center = combine(0.5, lower, 0.5, upper);
    this.corners = [0, 1, 2, 3, 4, 5, 6, 7].map((n) => [0, 1, 2].map((axis) => ((n >> axis) & 1 ? upper : lower)[axis]));
    this.speeds = commonRange(frames.map((frame) => frame.speed));
    this.pressures = commonRange(frames.map((frame) => frame.walls.pressure));
    this.heightRange = this.findHeightRange(frames);
    this.modes = fluids.length > 1 ? ["Height", "Speed", "Wall pressure"] : ["Wall pressure"];
    this.mode = this.modes[0];
    this.skins = Promise.all(["walls", "structure"].map(async (name) => ({ name, ...(await unpackMesh(scene.shape[name], scene)) })));
    this.canvas = html("canvas", {
      class: "turnable", tabindex: 0, role: "img", "aria-label": "The free surface; the arrow keys turn it",
      onpointerdown: (event) => { this.dragging = true; this.canvas.setPointerCapture(event.pointerId); },
      onpointermove: (event) => this.dragging && this.move(event.movementX, event.movementY, event.shiftKey),
      onlostpointercapture: () => { this.dragging = false; redraw(); },
      onkeydown: (event) => this.press(event),
      onwheel: (event) => {
        // Until the picture has been clicked, the wheel scrolls the page.
        if (document.activeElement !== this.canvas) return;
        event.preventDefault();
        this.magnify(event.deltaY < 0 ? 1.15 : 1 / 1.15);
      },
    });
    this.resetView();
  }

  resetView() {
    Object.assign(this, { azimuth: 0.5, elevation: 0.5, zoom: 1, shift: [0, 0] });
  }

  move(dx, dy, pans) {
    if (pans) this.shift = [this.shift[0] + dx / this.zoom, this.shift[1] + dy / this.zoom];
    else [this.azimuth, this.elevation] = [this.azimuth - dx / 150, clamp(this.elevation + dy / 150, -1.57, 1.57)];
    this.redraw();
  }

  magnify(factor) {
    this.zoom = clamp(this.zoom * factor, 0.5, 40);
    this.redraw();
  }

  press(event) {
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    const factor = { "+": 1.15, "-": 1 / 1.15 }[event.key];
    if (step) this.move(...step, event.shiftKey);
    if (factor) this.magnify(factor);
    if (step) event.preventDefault();
  }

  controls() {
    return [
      chooser("Colour", this.modes, (index) => { this.mode = this.modes[index]; this.redraw(); }),
      html("button", { onclick: () => { this.resetView(); this.redraw(); } }, "Reset view"),
    ];
  }

  legend() {
    const range = { Height: this.decoded.heightRange, Speed: this.speeds, "Wall pressure": this.pressures }[this.mode];
    const hint = "Drag to turn, shift-drag to move; click, then scroll to zoom";
    return [colourBar(this.mode === "Height" ? HEIGHT : MAGNITUDE, range), html("span", {}, hint)];
  }

  // From a dozen of the frames, and wide enough that the rounding of a flat surface does not show.
  async findHeightRange(frames) {
    const ranges = [];
    for (const frame of frames.filter((_, index) => index % Math.ceil(frames.length / 12) === 0)) {
      const heights = (await unpackPoints(frame.surface, this.scene)).map((point) => dot(point, this.up));
      if (heights.length) ranges.push(extent(heights));
    }
    const [low, high] = ranges.length ? commonRange(ranges.map(([low, high]) => ({ low, high }))) : [0, 1];
    const margin = Math.max(0, 40 * this.scene.shape.unit - (high - low) / 2);
    return [low - margin, high + margin];
  }

  async decode(frame) {
    if (this.decoded?.frame === frame) return this.decoded;
    const surface = await unpackMesh(frame.surface, this.scene);
    const heights = surface.points.map((point) => dot(point, this.up));
    const fields = async ({ phi, pressure }) => ({ phi: await unpackField(phi), pressure: await unpackField(pressure) });
    // With bodies, each frame has its own points for the triangles of the scene.
    const moved = async ({ name }) => ({ name, ...(await unpackMesh({ ...this.scene.shape[name], points: frame[name].points }, this.scene)) });
    const skins = frame.walls.points ? await Promise.all((await this.skins).map(moved)) : await this.skins;
    return (this.decoded = {
      frame, skins, surface, heights, heightRange: await this.heightRange, speed: await unpackField(frame.speed),
      walls: await fields(frame.walls), structure: await fields(frame.structure),
    });
  }

  // A parallel projection that fits the tank into the picture; depth grows towards the eye.
  camera(width, height, sharpness) {
    const across = cross(this.along, this.up);
    const level = combine(Math.sin(this.azimuth), this.along, Math.cos(this.azimuth), across);
    const eye = combine(Math.cos(this.elevation), level, Math.sin(this.elevation), this.up);
    const right = cross(this.up, level), top = cross(eye, right);
    const reach = (axis) => Math.max(...this.corners.map((corner) => dot(corner, axis) - dot(this.center, axis)));
    const scale = 0.47 * this.zoom * Math.min(width / reach(right), height / reach(top));
    const x = width / 2 + sharpness * this.zoom * this.shift[0] - scale * dot(this.center, right);
    const y = height / 2 + sharpness * this.zoom * this.shift[1] + scale * dot(this.center, top);
    const z = dot(this.center, eye);
    const lamp = unit(combine(1, combine(0.5, eye, 0.7, top), -0.45, right));
    const project = (point) => [x + scale * dot(point, right), y - scale * dot(point, top), dot(point, eye) - z];
    return { eye, project, light: (normal) => 0.62 + 0.42 * Math.abs(dot(normal, lamp)) };
  }

  async draw(frame, room, playing) {
    const decoded = await this.decode(frame), { skins } = decoded;
    const sharpness = this.dragging || playing ? 1 : 2;
    const [width, height] = [room, Math.min(560, 0.7 * room)].map((size) => Math.round(sharpness * size));
    const target = new DepthImage(width, height), camera = this.camera(width, height, sharpness);
    for (const skin of skins) this.drawSkin(target, camera, skin, decoded[skin.name], false);
    this.drawSurface(target, camera, decoded);
    for (const skin of [...skins].reverse()) this.drawSkin(target, camera, skin, decoded[skin.name], true);
    Object.assign(this.canvas, { width, height }).style.width = `${room}px`;
    this.canvas.getContext("2d").putImageData(target.image, 0, 0);
    drawLines(this.canvas, frame, camera.project);
  }

  // Faces seen from the fluid are solid. Those seen from behind would hide the flow, so they are like glass.
  drawSkin(target, camera, skin, { phi, pressure }, fromBehind) {
    const places = skin.points.map(camera.project), [low, high] = this.pressures;
    const showsPressure = this.mode === "Wall pressure" && !fromBehind, isWall = skin.name === "walls";
    skin.triangles.forEach(([i, j, k], index) => {
      if (dot(skin.normals[index], camera.eye) > 0 !== fromBehind) return;
      const light = isWall ? 0.55 + 0.45 * camera.light(skin.normals[index]) : camera.light(skin.normals[index]);
      target.triangle(places[i], places[j], places[k], (pixel, a, b, c) => {
        const wet = clamp(0.5 + 8 * (a * phi[i] + b * phi[j] + c * phi[k]), 0, 1);
        const share = (a * pressure[i] + b * pressure[j] + c * pressure[k] - low) / (high - low);
        if (showsPressure) target.blend(pixel, MAGNITUDE.lookup, share, light, 1);
        else if (!fromBehind) target.blend(pixel, SKIN_COLOURS[skin.name].lookup, wet, light, 1);
        else if (!isWall) target.blend(pixel, SKIN_COLOURS.structure.lookup, wet, light, 0.55);
        else if (wet > 0 && this.mode !== "Wall pressure") target.blend(pixel, HEIGHT.lookup, 0.3, 1, 0.45 * wet);
      });
    });
  }

  drawSurface(target, camera, { surface, heights, heightRange, speed }) {
    const [values, [low, high], { lookup }] = this.mode === "Speed" ? [speed, this.speeds, MAGNITUDE] : [heights, heightRange, HEIGHT];
    const opacity = this.mode === "Wall pressure" ? 0.25 : 0.9;
    const places = surface.points.map(camera.project), lights = surface.pointNormals.map(camera.light);
    const depths = surface.triangles.map(([i, j, k]) => places[i][2] + places[j][2] + places[k][2]);
    // From the back, so that the structure shows through the water.
    for (const index of [...depths.keys()].sort((a, b) => depths[a] - depths[b])) {
      const [i, j, k] = surface.triangles[index];
      target.triangle(places[i], places[j], places[k], (pixel, a, b, c) => {
        const share = (a * values[i] + b * values[j] + c * values[k] - low) / (high - low);
        target.blend(pixel, lookup, share, a * lights[i] + b * lights[j] + c * lights[k], opacity);
      });
    }
  }
}
