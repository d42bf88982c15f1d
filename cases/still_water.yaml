# Water at rest stays at rest
# On irregular triangles, where the speed stays below 0.02 m/s:
#   --set 'mesh={file: ../meshes/rectangle.geo, parameters: {size: 0.02}}' --set expect.0.at_most=0.02
mesh:
  box: {min: [0, 0], max: [1, 1], cells: [50, 50]}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
initial:
  fill:
    - distance: 0.507 - y  # between two rows of nodes
boundaries: {default: slip}
time: {end: 10}
output: {every: 1}
probes:
  level: {interface: {from: [0.5, 0], to: [0.5, 1]}}
  floor: {pressure: [0.5, 0]}
expect:
  - {history: max_speed, take: max, at_most: 1e-3, source: the exact solution is at rest}
  - {probe: floor, value: 4979.6, tolerance: 0.1%, source: the weight of the water and the air}
  - {history: volume_corrected, at_most: 5e-5, source: 1e-4 of the volume}
