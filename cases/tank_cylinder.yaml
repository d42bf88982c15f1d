# Waves run up a truncated cylinder, in a tank that meshes itself
mesh: {tank: {width: 4.5, half: true, structures: {pile: {cylinder: {from: [0, 0, -0.4], to: [0, 0, 0.4], radius: 0.1}}}}}
fluids: [{name: water, density: 1000, viscosity: 1.002e-3}, {name: air, density: 1.225, viscosity: 1.983e-5}]
gravity: [0, 0, -9.81]
waves: {theory: stokes2, height: 0.03846, period: 1.40045, depth: 1.2}
time: {end: 12.604}
output: {every: 1.40045, surface: 0.175}
probes:
  front: {interface: {from: [-0.1, 0, -0.2], to: [-0.1, 0, 0.2]}}
  load: {force: pile}  # on half of it
analysis: {runup: {gauge: front, incident: incident}}
expect:
  - {analysis: runup.first_harmonic_ratio, value: 1.061, tolerance: 5%, source: linear diffraction}
  - {analysis: forces.load_x.amplitude, value: 3.356, tolerance: 5%, source: linear diffraction}
