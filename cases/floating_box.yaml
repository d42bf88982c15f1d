# A box of a quarter of the water's density rises from half its height to Archimedes' draft
# A damper brings it to rest, and the zones at both ends keep the level. With mesh.parameters.radius it is a circle.
mesh:
  file: ../meshes/floating.geo
  parameters: {length: 0.3, height: 0.2, before: 1.5, behind: 1.5, near: 0.4, layer: 0.008, band: 0.03, size: 0.05}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves: {theory: calm, generate: {from: -1.5, to: -0.6}, absorb: {from: 0.6, to: 1.5}}
boundaries: {ymax: open, default: slip}
bodies:
  box: {boundary: hull, mass: 15, free: [y], dampers: {y: 800}}
time: {end: 5}
expect:
  - {probe: box_y, value: 0.05018, tolerance: 0.001, source: "Archimedes, with the air's buoyancy"}
