# Waves run up a truncated cylinder, at ka = 0.208 and kA = 0.04
# Joshi & Jaiman, J. Comput. Phys. 360 (2018), section 6, in half of a shorter tank. The height is 0.9615 kA;
# for steeper waves widen mesh.parameters.band with it. Their mesh had 5.6 million nodes; see the benchmark paper_tank.
mesh:
  file: ../meshes/cylinder_tank.geo
  parameters: {length: 8, draft: 0.4, band: 0.04, layer: 0.01, refine: 1}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, 0, -9.81]
waves:
  theory: stokes2
  height: 0.03846
  period: 1.40045
  depth: 1.2
  prefill: true
  generate: {from: 0, to: 1.8}
  absorb: {from: 4.8, to: 8}
boundaries: {xmin: waves, zmax: open, default: slip}
time: {end: 12.604}
output: {every: 1.40045, surface: 0.175}
checkpoint: {every: 2.8009}
probes:
  incident: {interface: {from: [2, 0, -0.35], to: [2, 0, 0.35]}}
  front: {interface: {from: [3.5, 0, -0.35], to: [3.5, 0, 0.35]}}
  back: {interface: {from: [3.7, 0, -0.35], to: [3.7, 0, 0.35]}}
  load: {force: cylinder, about: [3.6, 0, 0]}  # on half of the cylinder
analysis: {from: 5.6018, runup: {gauge: front, incident: incident}}  # periods 4 to 9
expect:
  - {analysis: runup.first_harmonic_ratio, value: 1.02, tolerance: 5%, source: linear diffraction between walls 2 m apart}
