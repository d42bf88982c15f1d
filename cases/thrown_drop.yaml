# A drop of four cells' radius flies through still air, without gravity
# Nothing drives it, so its kinetic energy can only fall.
mesh:
  box: {min: [0, 0], max: [1.6, 0.32], cells: [160, 32]}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.225, viscosity: 1.8e-5}
initial:
  fill:
    - sphere: {center: [0.15, 0.16], radius: 0.04}
  velocity: ["hypot(x - 0.15, y - 0.16) < 0.09", 0]
boundaries: {default: slip}
time: {end: 1}
output: {every: 0.1}
probes:
  drop: {body: water}
expect:
  - {probe: drop_velocity_x, at_least: 0.96, at_most: 1, source: the drag of the air takes about 1%}
