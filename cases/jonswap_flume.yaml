# An irregular JONSWAP sea in the 2D flume, for 100 peak periods
mesh: {file: ../meshes/flume.geo, parameters: {length: 12, size: 0.05, band: 0.08, layer: 0.01}}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves:
  theory: jonswap
  height: 0.07  # significant
  period: 1.4   # at the peak
  gamma: 3.3
  seed: 1
  depth: 1.2
  generate: {from: 0, to: 3}
  absorb: {from: 7, to: 12}
boundaries: {xmin: waves, ymax: open, default: slip}
time: {end: 150}
output: {every: 2.5}
checkpoint: {every: 25}
probes:
  g1: {interface: {from: [4, -0.3], to: [4, 0.3]}}
  g2: {interface: {from: [4.3, -0.3], to: [4.3, 0.3]}}
  g3: {interface: {from: [4.75, -0.3], to: [4.75, 0.3]}}
  g4: {interface: {from: [6, -0.3], to: [6, 0.3]}}
analysis: {from: 10, reflection: [g1, g2, g3]}
expect:
  - {analysis: gauges.g1.significant_height, value: 0.07, tolerance: 10%, source: the height asked for}
  - {analysis: gauges.g4.significant_height, value: 0.07, tolerance: 10%, source: the height asked for}
