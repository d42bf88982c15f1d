# A bubble rises and grows skirts, at a density ratio of 1000
# Case 2 of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009).
mesh:
  box: {min: [0, 0], max: [1, 2], cells: [80, 160]}
fluids:
  - {name: liquid, density: 1000, viscosity: 10}
  - {name: gas, density: 1, viscosity: 0.1}
gravity: [0, -0.98]
surface_tension: 1.96
initial:
  fill:
    - distance: hypot(x - 0.5, y - 0.5) - 0.25
boundaries: {ymin: no_slip, ymax: no_slip, default: slip}
time: {end: 3}
output: {every: 0.1}
probes:
  bubble: {body: gas}
expect:
  - {probe: bubble_centroid_y, at: 3, value: 1.138, tolerance: 3%, source: &hysing Hysing et al. (2009)}
  - {probe: bubble_velocity_y, take: max, to: 1.2, value: 0.2524, tolerance: 2%, source: *hysing}
  - {history: volume_corrected, at_most: 1.8e-4, source: 1e-4 of the volume}
