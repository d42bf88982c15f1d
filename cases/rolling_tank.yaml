# Shallow water in a rolling tank slams into its wall
# SPHERIC test 10: Delorme et al., Ocean Eng. 36 (2009). The formula follows their record of the angle to about 0.1 degrees.
# The peak of an impact grows as the mesh is refined; its time and its impulse settle (docs/validation.md).
mesh:
  box: {min: [0, 0], max: [0.9, 0.508], cells: [90, 51]}
fluids:
  - {name: water, density: 998, viscosity: 8.94e-4}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, -9.81]
initial:
  fill:
    - distance: 0.093 - y
motion:
  rotation: 3.97*sin(2*pi*(t - 0.17*tanh(t/0.17))/1.6345)
  center: [0.45, 0]
boundaries: {ymin: no_slip, default: slip}  # without the friction of the floor, the later bores come early
time: {end: 7.6}
output: {every: 0.05}
probes:
  sensor: {pressure: [0, 0.093]}
expect:
  - {probe: sensor, take: max, to: 3, value: 3700, tolerance: 30%, source: Delorme et al. (2009)}
