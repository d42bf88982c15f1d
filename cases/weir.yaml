# A discharge passes a broad-crested weir, and the head upstream settles to that of critical flow
# The energy head is (Q / 1.705)^(2/3) = 0.1301 m over the crest, of which the approach's speed is 0.0030 m.
mesh: {file: ../meshes/weir.geo}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, -9.81]
initial:
  fill:
    - box: {min: [-0.8, 0], max: [0.1, 0.3]}
boundaries:
  inlet: {flow_rate: 0.08}
  outlet: {level: 0.04}
  top: open
  default: slip
time: {end: 8}
probes:
  head: {interface: {from: [-0.5, 0.2], to: [-0.5, 0.45]}}
  over: {flow_rate: {point: [0.4, 0], normal: [1, 0]}}
  load: {force: weir}
expect:
  - {probe: head, take: mean, from: 6, value: 0.1271, tolerance: 2%, source: critical flow}
  - {probe: over, take: mean, from: 6, value: 0.08, tolerance: 1%, source: the inflow}
