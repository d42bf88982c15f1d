# A circle of a tenth of the water's density is let go deep in it
# It must speed up ten times its own mass of water too, and so starts with 0.9 / 1.1 of gravity.
mesh:
  file: ../meshes/floating.geo
  parameters: {radius: 0.1, depth: 3, air: 3, near: 2.5, hull_size: 0.008, layer: 0.3, size: 0.3}
fluids: [{density: 1000, viscosity: 1e-3}]
gravity: [0, -9.81]
boundaries: {default: slip}
bodies:
  circle: {boundary: hull, mass: 3.1416, center: [0, 0], inertia: 0.015708}
time: {end: 0.15}
expect:
  - {probe: circle_y, value: 0.0903, tolerance: 2%, source: potential flow}
