# A viscous liquid sloshes in an open tank, with the published scheme
# Joshi & Jaiman, J. Comput. Phys. 360 (2018), section 5.3, with 3 elements across the interface.
# With --set scheme.ppv=false, phi leaves its bounds.
mesh:
  box: {min: [0, 0], max: [1, 1.5], cells: [72, 108]}
fluids:
  - {name: liquid, density: 1000, viscosity: 1}
  - {name: gas, density: 1, viscosity: 0.01}
gravity: [0, -1]
interface: {thickness: 0.01}
scheme: paper
initial:
  fill:
    - distance: 1.01 + 0.1*sin((x - 0.5)*pi) - y
boundaries: {ymax: open, default: slip}
time: {end: 10, step: 0.01}
output: {every: 0.25}
probes:
  left: {interface: {from: [0, 0], to: [0, 1.5]}}
  right: {interface: {from: [1, 0], to: [1, 1.5]}}
expect:
  - {history: phi_min, take: min, value: -1, tolerance: 1e-3, source: &paper Joshi & Jaiman (2018)}
  - {history: phi_max, take: max, value: 1, tolerance: 1e-3, source: *paper}
