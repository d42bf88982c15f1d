# A bubble at rest holds the pressure jump sigma / R
# Joshi & Jaiman, J. Comput. Phys. 360 (2018), section 5.2, in a smaller box and with elements twice as large.
mesh:
  box: {min: [0, 0], max: [1, 1], cells: [100, 100]}
fluids:
  - {name: liquid, density: 1000, viscosity: 10}
  - {name: gas, density: 1, viscosity: 0.1}
surface_tension: 0.5
initial:
  fill:
    - distance: hypot(x - 0.5, y - 0.5) - 0.25
boundaries: {xmin: {periodic: xmax}, ymin: {periodic: ymax}}
time: {end: 5}
output: {every: 0.5}
probes:
  inside: {pressure: [0.5, 0.5]}
  outside: {pressure: [0.05, 0.05]}
  bubble: {body: gas}
expect:
  - {probe: inside, minus: outside, value: 2, tolerance: 1%, source: the Laplace-Young law}
  - {history: max_speed, at_most: 5e-5, source: a capillary number of 1e-3}
  - {history: volume_corrected, at_most: 8e-5, source: 1e-4 of the volume}
