# A drop of four cells' radius falls towards a pool
# Free fall takes its top from 1.12 m to 0.484 m.
mesh:
  box: {min: [0, 0], max: [0.4, 1.2], cells: [80, 240]}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.225, viscosity: 1.8e-5}
gravity: [0, -9.81]
initial:
  fill:
    - box: {min: [0, 0], max: [0.4, 0.2]}
    - sphere: {center: [0.2, 1.1], radius: 0.02}
boundaries: {ymax: open, default: slip}
time: {end: 0.36}
output: {every: 0.04}
probes:
  top: {interface: {from: [0.2, 0], to: [0.2, 1.2]}}
expect:
  - {probe: top, at_least: 0.484, at_most: 0.516, source: 95 to 100% of free fall}
