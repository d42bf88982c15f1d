# Steady flow of one fluid past a cylinder in a channel, at a Reynolds number of 20
# Case 2D-1 of Schaefer & Turek, Notes Numer. Fluid Mech. 52 (1996). The drag coefficient, 5.5795, is 500 load_x.
mesh: {file: ../meshes/cylinder_channel.geo, parameters: {size: 0.015}}
fluids:
  - {density: 1, viscosity: 1e-3}
initial:
  velocity: &parabola [1.2*y*(0.41 - y)/0.41^2, 0]
boundaries:
  inlet: {velocity: *parabola}
  outlet: {traction: [0, 0]}
  walls: no_slip
  cylinder: no_slip
time: {end: 12, step: 0.05}
output: {every: 1}
probes:
  load: {force: cylinder, about: [0.2, 0.2]}
  front: {pressure: [0.15, 0.2]}
  back: {pressure: [0.25, 0.2]}
expect:
  - {probe: load_x, value: 0.011159, tolerance: 1%, source: &benchmark Schaefer & Turek (1996) and Nabh (1998)}
  - {probe: front, minus: back, value: 0.11752, tolerance: 2%, source: *benchmark}
