# Regular waves ride a current of a tenth of their speed through a 2D flume
# The current stretches them from 3.02 to 3.55 m. For waves against it: --set waves.current=-0.216
mesh: {file: ../meshes/flume.geo, parameters: {size: 0.05, band: 0.05, layer: 0.008}}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves:
  theory: stokes2
  height: 0.06
  period: 1.40045
  depth: 1.2
  current: 0.216
  generate: {from: 0, to: 3}
  absorb: {from: 12, to: 18}
boundaries: {xmin: waves, xmax: {level: 0}, ymax: open, default: slip}
time: {end: 28.009}
output: {every: 0.35}
probes:
  g1: {interface: {from: [3.75, -0.3], to: [3.75, 0.3]}}
  g2: {interface: {from: [4.5, -0.3], to: [4.5, 0.3]}}
  g3: {interface: {from: [5.25, -0.3], to: [5.25, 0.3]}}
  g4: {interface: {from: [6.02, -0.3], to: [6.02, 0.3]}}
  g5: {interface: {from: [7.5, -0.3], to: [7.5, 0.3]}}
  g6: {interface: {from: [7.8, -0.3], to: [7.8, 0.3]}}
  g7: {interface: {from: [8.25, -0.3], to: [8.25, 0.3]}}
  g8: {interface: {from: [9.04, -0.3], to: [9.04, 0.3]}}
  g9: {interface: {from: [10, -0.3], to: [10, 0.3]}}
  g10: {interface: {from: [11, -0.3], to: [11, 0.3]}}
  g11: {interface: {from: [11.75, -0.3], to: [11.75, 0.3]}}
analysis: {from: 21, reflection: [g5, g6, g7]}
expect:
  - {analysis: gauges.g4.height, value: 0.06, tolerance: 4%, source: the height asked for}
  - {analysis: reflection.coefficient, at_most: 0.03, source: an endless flume reflects nothing}
