# A bubble rises and flattens, at a density ratio of 10
# Case 1 of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009).
mesh:
  box: {min: [0, 0], max: [1, 2], cells: [80, 160]}
fluids:
  - {name: liquid, density: 1000, viscosity: 10}
  - {name: gas, density: 100, viscosity: 1}
gravity: [0, -0.98]
surface_tension: 24.5
initial:
  fill:
    - distance: hypot(x - 0.5, y - 0.5) - 0.25
boundaries: {ymin: no_slip, ymax: no_slip, default: slip}
time: {end: 3}
output: {every: 0.1}
probes:
  bubble: {body: gas}
expect:
  - {probe: bubble_centroid_y, at: 3, value: 1.0813, tolerance: 0.5%, source: &hysing Hysing et al. (2009)}
  - {probe: bubble_velocity_y, take: max, value: 0.2417, tolerance: 1.5%, source: *hysing}
  - {probe: bubble_circularity, take: min, value: 0.9012, tolerance: 1%, source: *hysing}
  - {history: volume_corrected, at_most: 1.8e-4, source: 1e-4 of the volume}
