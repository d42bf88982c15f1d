# Still water stays still while the mesh moves through its surface
# A plate with slip slides along itself, by four cells each way and at up to 0.628 m/s.
mesh: {file: ../meshes/plate.geo}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
initial: {fill: [distance: -y]}
boundaries: {ymax: open, default: slip}
bodies:
  plate: {boundary: plate, motion: {translation: [0, 0.1*sin(2*pi*t)]}}
time: {end: 2}
probes:
  level: {interface: {from: [0.3, -1], to: [0.3, 1]}}
expect:
  - {probe: level, take: drift, at_most: 0.0025, source: a tenth of a cell}
