# A floating sphere is let go 30 mm too high, and its heave dies away; a quarter of it is meshed
# Kramer et al., Energies 14 (2021) 269. For their drop of 150 mm, set the start and mesh.parameters.stroke: 0.13.
mesh: {file: ../meshes/sphere.geo, parameters: {reach: 2.5, layer: 0.012, band: 0.012, stroke: 0.03, sectors: 5}}
fluids:
  - {name: water, density: 998.2, viscosity: 1.002e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, 0, -9.82]
initial: {fill: [distance: -z]}
boundaries: {zmax: open, default: slip}
bodies:
  sphere: {boundary: hull, mass: 1.764, center: [0, 0, -0.0348], free: [z], start: {z: 0.03}}
time: {end: 3}
output: {every: 0.1}
expect:
  - {analysis: bodies.sphere.z.natural_period, value: 0.7561, tolerance: 2%, source: measured}
