# A free box heaves, pitches and drifts in waves, in a tank that meshes itself
# Ren, He, Dong & Wen, Appl. Ocean Res. 50 (2015), as in free_box.yaml.
mesh:
  tank:
    structures:
      hull: {box: {min: [-0.15, -0.1], max: [0.15, 0.1]}}
fluids: [{name: water, density: 1000, viscosity: 1.002e-3}, {name: air, density: 1.225, viscosity: 1.983e-5}]
gravity: [0, -9.81]
waves: {theory: stream_function, height: 0.04, period: 1.2, depth: 0.4}
boundaries: {hull: {wall: law}}
bodies:
  box: {boundary: hull, mass: 30, center: [0, 0], inertia: 0.378}
time: {end: 24}
output: {every: 0.3}
expect:
  - {analysis: bodies.box.y.amplitude, value: 0.0251, tolerance: 10%, source: measured}
  - {analysis: bodies.box.rotation.amplitude, value: 2.82, tolerance: 20%, source: measured}
  - {analysis: bodies.box.x.drift, value: 0.0245, tolerance: 25%, source: measured}
