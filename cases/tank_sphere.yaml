# A floating sphere is let go 30 mm too high, in a tank that meshes itself
# Kramer et al., Energies 14 (2021) 269. Half of the sphere is meshed, so it has half of their mass.
mesh: {tank: {half: true, depth: 0.9, structures: {hull: {sphere: {center: [0, 0, 0], radius: 0.15}}}}}
fluids: [{name: water, density: 998.2, viscosity: 1.002e-3}, {name: air, density: 1.2, viscosity: 1.8e-5}]
gravity: [0, 0, -9.82]
bodies:
  sphere: {boundary: hull, mass: 3.528, free: [z], start: {z: 0.03}}
time: {end: 3}
output: {every: 0.1}
expect:
  - {analysis: bodies.sphere.z.natural_period, value: 0.7561, tolerance: 2%, source: measured}
