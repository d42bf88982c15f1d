# The phase field alone: a small circle shrinks into a large one
# Joshi & Jaiman, J. Comput. Phys. 360 (2018), section 5.1, with 10 elements across the interface.
mesh:
  box: {min: [0, 0], max: [1, 1], cells: [240, 240]}
velocity: [0, 0]
interface: {thickness: 0.01}
scheme: {transport: global, mobility: 1}
initial:
  fill:
    - sphere: {center: [0.25, 0.25], radius: 0.1}
    - sphere: {center: [0.57, 0.57], radius: 0.15}
boundaries: {xmin: {periodic: xmax}, ymin: {periodic: ymax}}
time: {end: 100, step: 0.1}
output: {every: 10}
probes:  # the diameters
  small: {wetted: {from: [0, 0.25], to: [0.5, 0.25]}}
  large: {wetted: {from: [0.3, 0.57], to: [0.9, 0.57]}}
expect:
  - {probe: small, at: 50, value: 0.17408, tolerance: 1%, source: &spectral a converged spectral solution}
  - {probe: large, at: 50, value: 0.31574, tolerance: 0.2%, source: *spectral}
  - {probe: small, at: 100, value: 0.12514, tolerance: 1%, source: *spectral}
  - {probe: large, at: 100, value: 0.33812, tolerance: 0.2%, source: *spectral}
  - {history: volume_corrected, at_most: 1e-5, source: 1e-4 of the volume}
