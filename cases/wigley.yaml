# Wigley's hull, held fixed in a current at a Froude number of 0.316, makes its waves
# The gauges stand beside the hull and read the elevation plus 0.1 m. The measurements are those of the University of
# Tokyo and the Ship Research Institute; the tolerance is 0.05 U^2 / 2g.
mesh: {file: ../meshes/wigley.geo}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, 0, -9.81]
waves:
  theory: calm
  current: 1.565
  generate: {from: -3, to: -2}
  absorb: {from: 2.5, to: 4.25}
boundaries:
  inlet: waves
  outlet: {level: 0}
  hull: {wall: law}
  top: open
  default: slip
time: {end: 8}
output: {every: 1, surface: 0.25}
probes:
  crest: {interface: {from: [-1.125, 0.025, -0.1], to: [-1.125, 0.025, 0.1]}}
  trough: {interface: {from: [-0.5, 0.106, -0.1], to: [-0.5, 0.106, 0.1]}}
  drag: {force: hull}
expect:
  - {probe: crest, take: mean, from: 4, value: 0.1396, tolerance: 0.0062, source: &measured towing tanks}
  - {probe: trough, take: mean, from: 4, value: 0.0804, tolerance: 0.0062, source: *measured}
