// The animation: a picture of one frame, with a time slider.

class Player {
  static FRAME_MILLISECONDS = 80;

  constructor(preview) {
    Object.assign(this, { frames: preview.frames, playing: false, busy: false, stale: false });
    const View = preview.scene.shape.walls ? SurfaceView : FieldView;
    this.view = new View(preview, () => this.redraw());
    this.slider = html("input", {
      type: "range", min: 0, max: this.frames.length - 1, "aria-label": "Frame",
      oninput: () => { this.setPlaying(false); this.redraw(); },
    });
    this.slider.value = this.frames.length - 1;
    this.button = html("button", { onclick: () => this.setPlaying(!this.playing) }, "Play");
    this.clock = html("output");
    this.stage = html("div", { class: "stage" }, this.view.canvas);
    this.legend = html("div", { class: "controls legend" });
    const controls = html("div", { class: "controls" }, this.button, this.slider, this.clock, this.view.controls());
    this.node = html("div", { class: "card" }, this.stage, controls, this.legend);
    addEventListener("resize", () => this.redraw());
  }

  setPlaying(playing) {
    if (playing === this.playing) return;
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    clearInterval(this.timer);
    if (playing) this.timer = setInterval(() => this.advance(), Player.FRAME_MILLISECONDS);
    else this.redraw();
  }

  advance() {
    if (this.busy) return;
    this.slider.value = (this.slider.valueAsNumber + 1) % this.frames.length;
    this.redraw();
  }

  // Requests that come while a frame is being drawn are served by one more drawing.
  async redraw() {
    this.stale = true;
    if (this.busy) return;
    this.busy = true;
    while (this.stale) {
      this.stale = false;
      const frame = this.frames[this.slider.valueAsNumber];
      await this.view.draw(frame, Math.max(this.stage.clientWidth, 100), this.playing);
      this.legend.replaceChildren(...this.view.legend());
      this.clock.textContent = `t = ${figure(frame.time, 5)}`;
      Plot.showTime(frame.time);
    }
    this.busy = false;
  }
}
