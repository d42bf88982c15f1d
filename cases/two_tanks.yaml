# A dam breaks in one sealed tank, and a pool rests in another
# No water can pass between them, so the pool keeps its level.
mesh: {file: ../meshes/two_tanks.geo, parameters: {size: 0.012}}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.225, viscosity: 1.8e-5}
gravity: [0, -9.81]
initial:
  fill:
    - box: {min: [0, 0], max: [0.146, 0.292]}
    - box: {min: [0.61, 0], max: [0.9, 0.1]}
boundaries: {default: slip}
time: {end: 2}
output: {every: 0.05}
probes:
  pool: {wetted: {from: [0.76, 0], to: [0.76, 0.3]}}
expect:
  - {probe: pool, take: drift, at_most: 1e-3, source: the tank is sealed}
