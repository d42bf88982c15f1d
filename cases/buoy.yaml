# A half-submerged round pontoon on a soft spring heaves in regular waves
# It is the case of docs/bodies.md, which goes on to a response curve.
mesh:
  file: ../meshes/floating.geo
  parameters: {radius: 0.2, depth: 2, air: 0.5, before: 4.5, behind: 6, near: 0.4, layer: 0.0125, band: 0.03, size: 0.05, growth: 0.3}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves:
  theory: airy
  height: 0.02
  period: 1.1
  depth: 2
  prefill: true
  generate: {from: -4.5, to: -1.5}
  absorb: {from: 1.5, to: 6}
boundaries: {xmin: waves, ymax: open, default: slip}
bodies:
  buoy: {boundary: hull, mass: 62.87, free: [x, y], springs: {x: 100}, dampers: {x: 100}}
time: {end: 8}
analysis: {from: 4}
expect:
  - {analysis: bodies.buoy.y.response, value: 1.354, tolerance: 5%, source: linear theory}
