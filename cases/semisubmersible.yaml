# A semi-submersible of four columns and two pontoons rides regular waves, from an STL file
# The file is in millimetres, with six solids that overlap. Half of it is meshed, so it has half of its mass and inertia.
mesh: {tank: {half: true, structures: {hull: {file: ../meshes/semisubmersible.stl, scale: 0.001}}}}
fluids: [{name: water, density: 1000, viscosity: 1.002e-3}, {name: air, density: 1.225, viscosity: 1.983e-5}]
gravity: [0, 0, -9.81]
waves: {theory: stokes2, height: 0.08, period: 1.4, depth: 1.5}
bodies:
  rig: {boundary: hull, mass: 26.96, center: [0, 0, -0.13], inertia: [3, 3, 5], springs: {x: 30}, dampers: {x: 15}}
time: {end: 11.2}
output: {every: 0.35}
expect:
  - {analysis: bodies.rig.z.mean, value: 0, tolerance: 0.005, source: Archimedes}
