# A discharge starts in still water, and the channel settles to a uniform stream
mesh:
  box: {min: [0, 0], max: [4, 0.5], cells: [80, 40]}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0, -9.81]
boundaries:
  xmin: {flow_rate: 0.15}
  xmax: {level: 0.3}
  ymin: slip
  ymax: open
time: {end: 30}
probes:
  inlet: {interface: {from: [0, 0], to: [0, 0.5]}}
  middle: {interface: {from: [2, 0], to: [2, 0.5]}}
  outlet: {interface: {from: [4, 0], to: [4, 0.5]}}
  in: {flow_rate: xmin}
  out: {flow_rate: xmax}
expect:
  - {probe: inlet, value: 0.3, tolerance: 0.5%, source: &level a stream without friction is level}
  - {probe: middle, value: 0.3, tolerance: 0.5%, source: *level}
  - {probe: outlet, value: 0.3, tolerance: 0.5%, source: *level}
  - {probe: out, value: 0.15, tolerance: 0.2%, source: the inflow}
