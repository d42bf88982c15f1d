# A half-submerged circle is let go a tenth of its radius too high, and its heave dies away in waves
# The size is that of Ito's test (1977). Linear theory: Maskell & Ursell, J. Fluid Mech. 44 (1970).
mesh:
  file: ../meshes/floating.geo
  parameters: {radius: 0.0762, depth: 1.22, air: 0.3, before: 2.5, behind: 2.5, near: 0.2, layer: 0.005, band: 0.02, size: 0.03}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves: {theory: calm, generate: {from: -2.5, to: -1.2}, absorb: {from: 1.2, to: 2.5}}
boundaries: {ymax: open, default: slip}
bodies:
  circle: {boundary: hull, mass: 9.132, free: [y], start: {y: 0.00762}}
time: {end: 2}
expect:
  - {probe: circle_y, take: min, value: -0.00488, tolerance: 0.0003, source: linear theory}
