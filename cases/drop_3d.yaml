# A spherical drop at rest holds the pressure jump 2 sigma / R
# One eighth of the drop: the slip walls are its planes of symmetry.
mesh:
  box: {min: [0, 0, 0], max: [0.4, 0.4, 0.4], cells: [28, 28, 28]}
fluids:
  - {name: liquid, density: 1000, viscosity: 10}
  - {name: gas, density: 1, viscosity: 0.1}
surface_tension: 0.5
initial:
  fill:
    - sphere: {center: [0, 0, 0], radius: 0.25}
boundaries: {default: slip}
time: {end: 2}
output: {every: 0.5}
probes:
  inside: {pressure: [0, 0, 0]}
  outside: {pressure: [0.38, 0.38, 0.38]}
  radius: {interface: {from: [0, 0, 0], to: [0.4, 0.4, 0.4]}}
expect:
  - {probe: inside, minus: outside, value: 4, tolerance: 2%, source: the Laplace-Young law}
  - {history: volume_corrected, at_most: 8e-7, source: 1e-4 of the volume}
