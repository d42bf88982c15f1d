# The force of small waves on a cylinder that stands on the bed
# Linear diffraction gives 623 N for each metre of amplitude: 5.99 N on this half of the cylinder.
mesh:
  file: ../meshes/cylinder_tank.geo
  parameters: {length: 8, draft: 1.2, band: 0.04, layer: 0.01, refine: 1}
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
  - {analysis: forces.load_x.amplitude, value: 5.99, tolerance: 7%, source: &theory MacCamy & Fuchs (1954)}
  - {analysis: runup.first_harmonic_ratio, value: 1.05, tolerance: 5%, source: *theory}
