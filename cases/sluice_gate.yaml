# A jet contracts under a sluice gate of no thickness
# Potential flow contracts it to 0.61 of the opening, and this discharge then needs a pool 0.3 m deep.
mesh: {file: ../meshes/sluice_gate.geo}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, -9.81]
initial:
  fill:
    - box: {min: [-0.6, 0], max: [0, 0.3]}
boundaries:
  inlet: {flow_rate: 0.0705}
  outlet: {level: 0.03}
  top: open
  gate: slip
  bed: slip
time: {end: 6}
probes:
  pool: {interface: {from: [-0.4, 0], to: [-0.4, 0.36]}}
  jet: {wetted: {from: [0.15, 0], to: [0.15, 0.1]}}
  under: {flow_rate: {point: [0, 0], normal: [1, 0]}}
  load: {force: gate}
expect:
  - {probe: jet, take: mean, from: 4, value: 0.0305, tolerance: 5%, source: potential flow}
