// The sections of the page, from the data that is embedded in it.

const count = (value) => value?.toLocaleString("en") ?? "–";
const card = (...children) => html("div", { class: "card" }, ...children);
const grid = (plots) => plots.length > 0 && html("div", { class: "grid" }, plots.map((plot) => plot.node));
const facts = (entries) => html("dl", { class: "facts" },
  Object.entries(entries).map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));

function duration(seconds) {
  const [size, name] = seconds >= 7200 ? [3600, "h"] : seconds >= 120 ? [60, "min"] : [1, "s"];
  return `${figure(seconds / size, 3)} ${name}`;
}

function heading({ summary, history }) {
  // The tables of a live run are newer than its summary.
  const steps = history.find(({ name }) => name === "step");
  const verdicts = summary.expect ?? [];
  return [
    html("h1", {}, summary.case, html("span", { class: `badge ${summary.status}` }, summary.status)),
    summary.description && html("p", { class: "faint" }, summary.description),
    summary.message && html("div", { class: "card message" }, summary.message),
    summary.status === "running" && html("p", {}, "The run had not ended when this page was written: it was still going, or was killed."),
    facts({
      "Simulated time": `${figure(steps?.time.at(-1) ?? summary.time)} of ${figure(summary.end_time)}`,
      Steps: count(steps?.value.at(-1) ?? summary.steps),
      Nodes: count(summary.nodes),
      Elements: count(summary.elements),
      Ranks: count(summary.ranks),
      "Wall time": duration(summary.wall_seconds),
      ...(verdicts.length && { "Expectations met": `${verdicts.filter(({ met }) => met).length} of ${verdicts.length}` }),
    }),
  ];
}

function expectations(verdicts) {
  const word = ({ met }) => (met ? "met" : "missed");
  const row = (verdict) => [html("span", { class: word(verdict) }, word(verdict)), verdict.description,
    verdict.value === null ? "not measured" : figure(verdict.value, 6), verdict.target, verdict.source];
  return verdicts.length > 0 && card(table(["Verdict", "Quantity", "Found", "Expected", "Source"], verdicts.map(row)));
}

function waveAnalysis(analysis) {
  const { from, to, gauges, forces, reflection, runup, notes } = analysis, motions = motionsOf(analysis.bodies);
  const headings = ["Mean", "Height", "Period", "Harmonic 1", "Harmonic 2", "Harmonic 3", "Significant height", "Peak period"];
  const row = ([name, r]) => [name, ...[r.mean, r.height, r.period, r.harmonics[0], r.harmonics[1], r.harmonics[2],
    r.significant_height, r.peak_period].map((value) => figure(value))];
  const records = (title, entries) => entries.length > 0 && card(table([title, ...headings], entries.map(row)));
  return [
    facts({
      Window: `${figure(from)} to ${figure(to)}`,
      ...(runup && { "Run-up R/A": figure(runup.ratio), R: figure(runup.runup), A: figure(runup.incident_amplitude) }),
      ...(reflection && { Reflection: `${figure(100 * reflection.coefficient, 3)}%`, "Incident height": figure(reflection.incident_height) }),
    }),
    ...notes.map((note) => html("p", { class: "faint" }, `Note: ${note}.`)),
    motions.length > 0 && card(table(["Motion", "Mean", "Amplitude", "Response", "Lag, radians", "Drift", "Natural period", "Damping"],
      motions.map(([name, m]) => [name, ...[m.mean, m.amplitude, m.response, m.lag, m.drift, m.natural_period, m.damping].map((value) => figure(value))]))),
    records("Gauge", Object.entries(gauges)),
    records("Force", Object.entries(forces)),
    grid(analysisPlots(analysis)),
  ];
}

function cost(summary) {
  const phases = Object.entries(summary.seconds_by_phase ?? {}).filter(([, seconds]) => seconds > 0).sort((a, b) => b[1] - a[1]);
  const rest = summary.wall_seconds - phases.reduce((sum, [, seconds]) => sum + seconds, 0);
  if (rest > 0) phases.push(["set-up and the rest", rest]);
  const total = phases.reduce((sum, [, seconds]) => sum + seconds, 0);
  const row = ([name, seconds]) => [name.replaceAll("_", " "), duration(seconds), `${((100 * seconds) / total).toFixed(1)}%`,
    html("div", { class: "bar", style: `width:${(100 * seconds) / total}%` })];
  return [
    facts({
      "CPU time": duration(summary.cpu_seconds),
      "Per node and step": `${figure(summary.microseconds_per_node_step, 3)} µs`,
      "Peak memory": `${figure(summary.peak_memory_bytes?.total / 1e6, 3)} MB`,
    }),
    summary.first_step > 0 && html("p", { class: "faint" }, `Since the restart at step ${count(summary.first_step)}.`),
    card(table(["Phase, on rank 0", "Time", "Share", ""], phases.map(row))),
  ];
}

function setUp({ summary, case: text }) {
  const folded = (title, body) => body && html("details", { class: "card" }, html("summary", {}, title), html("pre", {}, body));
  const lines = (entries, prefix) => Object.entries(entries ?? {}).map(([name, value]) => `${prefix}${name} ${value}`).join("\n");
  return [folded("Case", text), folded("PETSc options", lines(summary.petsc_options, "-")), folded("Versions", lines(summary.versions, ""))];
}

function showReport(data) {
  const { summary } = data;
  const player = data.preview && new Player(data.preview);
  const probes = grid(probePlots(data));
  const sections = {
    Flow: player?.node,
    Expectations: expectations(summary.expect ?? []),
    Probes: probes && [html("p", { class: "faint" }, "Drag across a plot to zoom; double-click to go back."), probes],
    Waves: summary.analysis && waveAnalysis(summary.analysis),
    History: grid(historyPlots(data)),
    Cost: cost(summary),
    "Set-up": setUp(data),
  };
  document.title = `${summary.case} · Spindrift`;
  const main = fill(document.querySelector("main"), {}, heading(data));
  for (const [title, body] of Object.entries(sections).filter(([, body]) => body)) {
    const id = title.toLowerCase();
    document.querySelector("nav").append(html("a", { href: `#${id}` }, title));
    main.append(html("section", { id }, html("h2", {}, title), body));
  }
  Plot.all.forEach((plot) => plot.draw());
  player?.redraw();
}

showReport(JSON.parse(document.getElementById("data").textContent));
