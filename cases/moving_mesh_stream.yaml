# A uniform stream stays uniform while the mesh moves in it
mesh: {file: ../meshes/plate.geo, parameters: {size: 0.05, triangles: 1}}
fluids: [{density: 1000, viscosity: 1e-3}]
initial: {velocity: [0, 1]}
boundaries: {ymin: {velocity: [0, 1]}, ymax: open, default: slip}
bodies:
  plate: {boundary: plate, motion: {translation: [0, 0.3*sin(2*pi*t)]}}
time: {end: 2}
expect:
  - {history: max_speed, take: max, value: 1, tolerance: 1e-6, source: the stream}
