# Regular waves of steepness kA = 0.1 cross an empty 2D flume, for 20 periods
# The wavelength is 3.02 m: g4 stands one wavelength past the wave maker and g8 two.
mesh: {file: ../meshes/flume.geo, parameters: {size: 0.075, band: 0.08, layer: 0.0125}}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves:
  theory: stokes2
  height: 0.09615
  period: 1.40045
  depth: 1.2
  generate: {from: 0, to: 3}
  absorb: {from: 12, to: 18}
boundaries: {xmin: waves, ymax: open, default: slip}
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
  - {analysis: gauges.g4.height, value: 0.09615, tolerance: 3%, source: the height asked for}
  - {analysis: gauges.g8.height, value: 0.09615, tolerance: 4.5%, source: a further loss of 1.5% in a wavelength}
  - {analysis: gauges.g4.mean, value: 0, tolerance: 0.0019, source: 2% of the height}
  - {analysis: reflection.coefficient, at_most: 0.03, source: an endless flume reflects nothing}
