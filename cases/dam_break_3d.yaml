# A 3D dam break against a box, on tets, with the pressures that MARIN measured
# Kleefsman et al., J. Comput. Phys. 206 (2005). A size of 0.0174 gives the spacing of Joshi & Jaiman, and
# with half: 0 their 430,000 nodes.
mesh: {file: ../meshes/obstacle_tank.geo, parameters: {half: 1, size: 0.042}}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81, 0]
initial:
  fill:
    - box: {min: [0, 0, 0], max: [1.228, 0.55, 1]}
boundaries: {ymax: open, default: slip}
time: {end: 6}
output: {every: 0.25, surface: 0.05}
checkpoint: {every: 0.5}
probes:
  P1: {pressure: [2.3955, 0.021, 0.5255]}
  P2: {pressure: [2.3955, 0.061, 0.5255]}
  H1: {wetted: {from: [2.724, 0, 0.5], to: [2.724, 1, 0.5]}}
  H2: {wetted: {from: [2.228, 0, 0.5], to: [2.228, 1, 0.5]}}
  H4: {wetted: {from: [0.582, 0, 0.5], to: [0.582, 1, 0.5]}}
  front: {interface: {from: [0, 0, 0.85], to: [3.22, 0, 0.85]}}
  load: {force: obstacle}
expect:
  # The measured P1 rises at 0.395 s; the first two lines allow 0.04 s either way.
  - {probe: P1, take: max, to: 0.355, at_most: 2000, source: &marin Kleefsman et al. (2005)}
  - {probe: P1, take: max, to: 0.435, at_least: 2000, source: *marin}
  - {probe: P1, take: max, value: 11200, tolerance: 15%, source: *marin}
  - {probe: H4, at: 1, value: 0.279, tolerance: 0.03, source: *marin}
  - {probe: H4, at: 2, value: 0.130, tolerance: 0.03, source: *marin}
  - {history: volume_corrected, at_most: 6.7e-3, source: 1e-2 of the volume}
