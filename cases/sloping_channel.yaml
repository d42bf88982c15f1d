# Water runs down an endless rough channel until the friction of its bed holds it
# Gravity is tilted by the slope, 0.002. The log law gives a mean speed of u* (ln(d / k) / 0.41 + 6.06) = 1.402 m/s.
mesh:
  box: {min: [0, 0], max: [0.4, 0.45], cells: [4, 45]}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1.2, viscosity: 1.8e-5}
gravity: [0.01962, -9.81]
initial:
  fill:
    - distance: 0.3 - y
boundaries:
  xmin: {periodic: xmax}
  ymin: {wall: law, roughness: 0.002}
  ymax: {wall: law}
time: {end: 300}
probes:
  flow: {flow_rate: {point: [0.2, 0], normal: [1, 0]}}
  bed: {force: ymin}
expect:
  - {probe: flow, value: 0.4207, tolerance: 10%, source: the log law}
  - {probe: bed_friction_x, value: 2.354, tolerance: 1%, source: the weight of the water along the slope}
