# A half-submerged circle is driven up and down at w sqrt(radius / g) = 0.9, and radiates waves
# Ursell, Quart. J. Mech. Appl. Math. 2 (1949), gives its added mass and damping.
mesh:
  file: ../meshes/floating.geo
  parameters: {radius: 0.0762, depth: 1.22, air: 0.3, before: 2.5, behind: 2.5, near: 0.2, layer: 0.005, band: 0.02, size: 0.02}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves: {theory: calm, generate: {from: -2.5, to: -1.2}, absorb: {from: 1.2, to: 2.5}}
boundaries: {ymax: open, default: slip}
bodies:
  circle:
    boundary: hull
    motion: {translation: [0, 0.004*tanh(t/0.6153)^2*sin(2*pi*t/0.6153)]}
time: {end: 4.9224}
analysis: {from: 3.0765, period: 0.6153}
expect:
  - {analysis: forces.circle_force_y.amplitude, value: 4.19, tolerance: 3%, source: Ursell's coefficients and the buoyancy}
