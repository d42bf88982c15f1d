// Which plots the page has.

const changed = (series, name, change) => ({ name, time: series.time, value: series.value.map(change) });
const asOverlay = (measurement) => ({ ...measurement, name: `${measurement.name} (${measurement.file})`, measured: true });

// The components of a vector share a plot, as do a body's angles and its tensions.
function probeGroups({ summary, probes }) {
  const groups = new Map();
  for (const series of probes) {
    const probe = summary.probes?.find(({ columns }) => columns.includes(series.name));
    const title = probe?.columns.length > 1 ? series.name.replace(/(_[xyz]|(?<=_tension)_\d+)$/, "").replace(/_(roll|pitch|yaw)$/, "_angles") : series.name;
    if (!groups.has(title)) groups.set(title, { title, kind: probe?.kind, lines: [] });
    groups.get(title).lines.push(series);
  }
  return [...groups.values()];
}

function probePlot({ title, kind, lines }, measurements) {
  const matched = measurements.filter(({ probe }) => lines.some(({ name }) => name === probe));
  const others = measurements.filter((measurement) => !matched.includes(measurement));
  const plot = new Plot(kind ? `${title} · ${kind.replace("_body", " body")}` : title, [...lines, ...matched.map(asOverlay)]);
  let chosen = [], fromStart = false;
  const update = () => {
    const ours = lines.map((line) => changed(line, line.name, (value) => value - (fromStart ? line.value[0] : 0)));
    plot.lines = [...ours, ...[...matched, ...chosen].map(asOverlay)];
    plot.draw();
  };
  const choose = (index) => { chosen = others.slice(index - 1, index); update(); };
  const names = others.map((measurement) => asOverlay(measurement).name);
  if (measurements.length) {
    plot.node.append(html("div", { class: "legend" },
      others.length > 0 && chooser("Measurement", ["Compare with…", ...names], choose),
      checkbox("Subtract the run's first value", false, (checked) => { fromStart = checked; update(); })));
  }
  return plot;
}

function probePlots(data) {
  const unmatched = data.measurements.filter(({ probe }) => probe === null).map(asOverlay);
  return [
    ...probeGroups(data).map((group) => probePlot(group, data.measurements)),
    ...unmatched.map((line) => new Plot(`${line.name} · no probe of this name`, [line])),
  ];
}

function historyPlots({ history }) {
  const column = Object.fromEntries(history.filter((series) => series.time.length).map((series) => [series.name, series]));
  const named = (...names) => names.map((name) => column[name]).filter(Boolean);
  const start = column.volume?.value[0] || 1;
  const change = (series) => changed(series, series.name, (value) => value - series.value[0]);
  const afterStart = ({ name, time, value }) => ({ name, time: time.slice(1), value: value.slice(1) });
  const plots = {
    [`Volume, as a change relative to the first (${figure(column.volume?.value[0], 6)})`]:
      named("volume", "volume_corrected").map((series) => changed(change(series), series.name, (value) => value / start)),
    "Bounds: how far phi lies beyond ±1": [
      ...named("phi_max").map((series) => changed(series, "phi_max − 1", (value) => Math.max(value - 1, 0))),
      ...named("phi_min").map((series) => changed(series, "phi_min + 1", (value) => Math.min(value + 1, 0)))],
    "Energy, as a change from the start": named("kinetic_energy", "potential_energy").map(change),
    "Free energy of the interface": named("free_energy"),
    "Greatest speed": named("max_speed"),
    "Step size": named("dt").map(afterStart),
    "Iterations in a step": named("flow_iterations", "phase_iterations", "passes").map(afterStart),
  };
  return Object.entries(plots).filter(([, lines]) => lines.length).map(([title, lines]) => new Plot(title, lines));
}

// Each motion of each body, under the name of its column.
const motionsOf = (bodies) => Object.entries(bodies ?? {})
  .flatMap(([body, motions]) => Object.entries(motions).map(([motion, found]) => [`${body}_${motion}`, found]));

function analysisPlots({ gauges, forces, bodies }) {
  const curves = motionsOf(bodies).filter(([, { curve }]) => curve).map(([name, { curve }]) =>
    [`Response of ${name} to a unit of wave amplitude`, [{ name, time: curve.period, value: curve.response }], "period"]);
  const spectra = (records) => Object.entries(records).filter(([, record]) => record.spectrum)
    .map(([name, { spectrum }]) => ({ name, time: spectrum.frequency, value: spectrum.density }));
  const along = Object.values(gauges).sort((a, b) => a.position - b.position);
  const profile = (name, read) => {
    const known = along.filter((gauge) => Number.isFinite(read(gauge)));
    return { name, time: known.map((gauge) => gauge.position), value: known.map(read) };
  };
  const profiles = [
    profile("height", (gauge) => gauge.height),
    ...[0, 1, 2].map((index) => profile(`harmonic ${index + 1}`, (gauge) => gauge.harmonics[index])),
    profile("mean level", (gauge) => gauge.mean),
  ];
  return [
    ["Spectra of the elevation", spectra(gauges), "frequency"],
    ["Spectra of the forces", spectra(forces), "frequency"],
    ["Along the tank", profiles.filter((line) => line.time.length > 2), "position"],
    ...curves,
  ].filter(([, lines]) => lines.length).map((parts) => new Plot(...parts));
}
