# A free box heaves, pitches and drifts in regular waves
# Ren, He, Dong & Wen, Appl. Ocean Res. 50 (2015). The inertia is that which the authors of FloatStepper use for it.
mesh:
  file: ../meshes/floating.geo
  parameters: {length: 0.3, height: 0.2, before: 3.5, behind: 5.5, air: 0.5, near: 0.45, layer: 0.01, band: 0.04, size: 0.05}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves:
  theory: stream_function
  height: 0.04
  period: 1.2
  depth: 0.4
  generate: {from: -3.5, to: -1.5}
  absorb: {from: 2, to: 5.5}
boundaries: {xmin: waves, ymax: open, hull: {wall: law}, default: slip}
bodies:
  box: {boundary: hull, mass: 30, center: [0, 0], inertia: 0.378}
time: {end: 24}
output: {every: 0.3}
analysis: {from: 18}  # its drift takes that long to build up
expect:
  - {analysis: bodies.box.y.amplitude, value: 0.0251, tolerance: 10%, source: measured}
  - {analysis: bodies.box.rotation.amplitude, value: 2.82, tolerance: 20%, source: measured}
  - {analysis: bodies.box.x.drift, value: 0.0245, tolerance: 25%, source: measured}
