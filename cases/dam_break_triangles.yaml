# The 2D dam break on irregular triangles from gmsh
mesh: {file: ../meshes/dam_break_2d.geo, parameters: {size: 0.005}}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1, viscosity: 1e-5}
gravity: [0, -9.81]
initial:
  fill:
    - box: {min: [0, 0], max: [0.146, 0.292], radius: 0.04}
boundaries: {default: slip}
time: {end: 1}
output: {every: 0.025}
probes:
  front: {interface: {from: [0, 0], to: [0.584, 0]}}
  height: {interface: {from: [0, 0], to: [0, 0.438]}}
  impact: {pressure: [0.584, 0.02]}
expect:
  - {probe: front, at: 0.05, value: 0.178, tolerance: 2%, source: &finer regression value at twice the resolution}
  - {probe: front, at: 0.10, value: 0.248, tolerance: 2%, source: *finer}
  - {probe: front, at: 0.15, value: 0.340, tolerance: 2%, source: *finer}
  - {probe: front, at: 0.20, value: 0.449, tolerance: 2%, source: *finer}
  - {probe: height, at: 0.05, value: 0.2814, tolerance: 1%, source: *finer}
  - {probe: height, at: 0.10, value: 0.2517, tolerance: 1%, source: *finer}
  - {probe: height, at: 0.15, value: 0.2117, tolerance: 1%, source: *finer}
  - {probe: height, at: 0.20, value: 0.1730, tolerance: 1%, source: *finer}
  - {history: volume_corrected, at_most: 4.2e-5, source: 1e-3 of the volume}
