# The paper's wave tank in 2D: 24 m long, with an inlet and no absorbing zone
# Joshi & Jaiman, J. Comput. Phys. 360 (2018), section 6, without the cylinder, at kA = 0.138.
mesh: {file: ../meshes/flume.geo, parameters: {length: 24, air: 0.8, size: 0.05, band: 0.1, layer: 0.0125}}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves: {theory: stokes2, height: 0.1327, period: 1.40045, depth: 1.2}
boundaries: {xmin: waves, ymax: open, default: no_slip}
time: {end: 12.5}
output: {every: 0.25}
probes:
  incident: {interface: {from: [2, -0.3], to: [2, 0.3]}}
  front: {interface: {from: [3.5, -0.3], to: [3.5, 0.3]}}
  far: {interface: {from: [8, -0.3], to: [8, 0.3]}}
analysis: {from: 5.6018}  # from the fourth period on
expect:
  - {analysis: gauges.incident.height, value: 0.1327, tolerance: 10%, source: the height asked for}
  - {analysis: gauges.incident.period, value: 1.40045, tolerance: 1%, source: the period asked for}
