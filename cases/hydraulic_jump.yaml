# A stream at a Froude number of 3 jumps to the depth of the tailwater, and the jump stays where it is
# Without friction, Belanger's equation gives 0.189 m behind a stream 0.05 m deep. The bed holds back a little of it.
mesh:
  box: {min: [0, 0], max: [3, 0.32], cells: [180, 44]}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, -9.81]
initial:
  fill:
    - distance: 0.05 + 0.13*min(max((x - 0.8)/0.5, 0), 1) - y
  velocity: ["0.105/(0.05 + 0.13*min(max((x - 0.8)/0.5, 0), 1)) * (y < 0.06 + 0.13*min(max((x - 0.8)/0.5, 0), 1))", 0]
boundaries:
  xmin: {flow_rate: 0.105}
  xmax: {level: 0.18}
  ymin: {wall: law}
  ymax: open
time: {end: 16}
probes:
  before: {wetted: {from: [0.2, 0], to: [0.2, 0.32]}}
  behind: {wetted: {from: [2.6, 0], to: [2.6, 0.32]}}
  toe: {interface: {from: [3, 0.08], to: [0, 0.08]}}
expect:
  - {history: volume, take: drift, at_most: 0.1, source: a jump that moves by less than 0.3 m}
