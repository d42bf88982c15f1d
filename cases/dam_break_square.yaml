# A column of water collapses in a square tank, and keeps its energy until it breaks
mesh:
  box: {min: [0, 0], max: [0.584, 0.584], cells: [64, 64]}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1, viscosity: 1e-5}
gravity: [0, -9.81]
initial:
  fill:
    - box: {min: [0, 0], max: [0.146, 0.292]}
boundaries: {default: slip}
time: {end: 1}
output: {every: 0.05}
probes:
  front: {interface: {from: [0, 0], to: [0.584, 0]}}
expect:
  - {probe: front, at: 0.1, value: 0.2487, tolerance: 1%, source: &finer regression value of the method on finer meshes}
  - {probe: front, at: 0.2, value: 0.452, tolerance: 1%, source: *finer}
