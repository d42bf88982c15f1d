# A square of half the water's density cannot float level, and turns to 45 degrees
# `spindrift check` warns that it will capsize, which here is meant.
mesh:
  file: ../meshes/floating.geo
  parameters: {length: 0.2, height: 0.2, before: 1.5, behind: 1.5, near: 0.4, layer: 0.008, band: 0.06}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves: {theory: calm, generate: {from: -1.5, to: -0.6}, absorb: {from: 0.6, to: 1.5}}
boundaries: {ymax: open, default: slip}
bodies:
  square: {boundary: hull, mass: 20.025, center: [0, 0], inertia: 0.1335, start: {rotation: 5}, dampers: {rotation: 1}}
time: {end: 5}
expect:
  - {probe: square_rotation, value: 45, tolerance: 0.5, source: the stable position by hydrostatics}
