# One fluid in a square cavity under a moving lid, at a Reynolds number of 1000
# Ghia, Ghia & Shin, J. Comput. Phys. 48 (1982), tables I and II.
mesh:
  box: {min: [0, 0], max: [1, 1], cells: [96, 96]}
fluids:
  - {density: 1, viscosity: 1e-3}
boundaries:
  ymax: {velocity: ["(x > 1e-9)*(x < 1 - 1e-9)", 0]}  # the corners belong to the walls
  default: no_slip
time: {end: 60, step: 0.1}
output: {every: 5}
probes:
  u1: {velocity: [0.5, 0.9531]}
  u2: {velocity: [0.5, 0.7344]}
  u3: {velocity: [0.5, 0.5]}
  u4: {velocity: [0.5, 0.1719]}
  u5: {velocity: [0.5, 0.0703]}
  v1: {velocity: [0.0703, 0.5]}
  v2: {velocity: [0.1563, 0.5]}
  v3: {velocity: [0.8047, 0.5]}
  v4: {velocity: [0.9063, 0.5]}
  v5: {velocity: [0.9531, 0.5]}
expect:
  - {probe: u1_x, value: 0.46604, tolerance: 0.02, source: &ghia Ghia et al. (1982)}
  - {probe: u2_x, value: 0.18719, tolerance: 0.02, source: *ghia}
  - {probe: u3_x, value: -0.0608, tolerance: 0.02, source: *ghia}
  - {probe: u4_x, value: -0.38289, tolerance: 0.02, source: *ghia}
  - {probe: u5_x, value: -0.2222, tolerance: 0.02, source: *ghia}
  - {probe: v1_y, value: 0.29012, tolerance: 0.02, source: *ghia}
  - {probe: v2_y, value: 0.37095, tolerance: 0.02, source: *ghia}
  - {probe: v3_y, value: -0.31966, tolerance: 0.02, source: *ghia}
  - {probe: v4_y, value: -0.5155, tolerance: 0.02, source: *ghia}
  - {probe: v5_y, value: -0.33714, tolerance: 0.02, source: *ghia}
