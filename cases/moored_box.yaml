# A box on four slack chains rides regular waves, for ten periods
# The set-up of Wu et al., Energies 12 (2019) 1834, in half of the flume: half of the mass and inertia, and two chains.
mesh:
  file: ../meshes/cylinder_tank.geo
  parameters: {square: 1, length: 11, width: 1, depth: 0.5, air: 0.35, cylinder_x: 4.5, draft: 0.0786, freeboard: 0.0534,
               size: 0.12, cylinder_size: 0.025, band: 0.08, layer: 0.016, growth: 0.35}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, 0, -9.81]
waves:
  theory: stream_function
  height: 0.12
  period: 2
  depth: 0.5
  generate: {from: 0, to: 3}
  absorb: {from: 6, to: 11}
boundaries: {xmin: waves, zmax: open, default: slip}
bodies:
  box:
    boundary: cylinder
    mass: 1.574
    center: [4.5, 0, -0.0126]
    inertia: [0.0075, 0.0075, 0.0105]
    free: [x, z, pitch]
    moorings:
      - {fairlead: [4.4, 0.1, -0.0736], anchor: [3.115, 0.423, -0.5], length: 1.455, mass_per_length: 0.0607, diameter: 0.003656, stiffness: 29}
      - {fairlead: [4.6, 0.1, -0.0736], anchor: [5.885, 0.423, -0.5], length: 1.455, mass_per_length: 0.0607, diameter: 0.003656, stiffness: 29}
time: {end: 24}
output: {every: 0.25}
analysis: {from: 14}
expect:
  - {probe: box_tension_1, at: 0, value: 0.527, tolerance: 3%, source: an elastic catenary at rest}
