# Regular waves steepen over a submerged bar and shed harmonics behind it
# Case A of Beji & Battjes, Coastal Eng. 19 (1993). The heights are means of three periods of digitised records.
mesh: {file: ../meshes/submerged_bar.geo, parameters: {size: 0.04, band: 0.028, layer: 0.004, refine: 1}}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves:
  theory: stokes2
  height: 0.02
  period: 2.02
  depth: 0.4
  generate: {from: 0, to: 4}
  absorb: {from: 23, to: 30}
boundaries: {xmin: waves, ymax: open, default: slip}
time: {end: 34.34}
output: {every: 0.505}
probes:
  g4: {interface: {from: [10.5, -0.08], to: [10.5, 0.1]}}
  g5: {interface: {from: [12.5, -0.08], to: [12.5, 0.1]}}
  g6: {interface: {from: [13.5, -0.08], to: [13.5, 0.1]}}
  g7: {interface: {from: [14.5, -0.08], to: [14.5, 0.1]}}
  g8: {interface: {from: [15.7, -0.08], to: [15.7, 0.1]}}
  g9: {interface: {from: [17.3, -0.08], to: [17.3, 0.1]}}
  g10: {interface: {from: [19, -0.08], to: [19, 0.1]}}
  g11: {interface: {from: [21, -0.08], to: [21, 0.1]}}
analysis: {from: 28.28}
expect:
  - {analysis: gauges.g4.height, value: 0.0257, tolerance: 10%, source: &measured Beji & Battjes (1993)}
  - {analysis: gauges.g5.height, value: 0.0320, tolerance: 10%, source: *measured}
  - {analysis: gauges.g6.height, value: 0.0327, tolerance: 10%, source: *measured}
  - {analysis: gauges.g7.height, value: 0.0300, tolerance: 20%, source: *measured}
  - {analysis: gauges.g8.height, value: 0.0250, tolerance: 20%, source: *measured}
  - {analysis: gauges.g9.height, value: 0.0324, tolerance: 20%, source: *measured}
  - {analysis: gauges.g10.height, value: 0.0223, tolerance: 20%, source: *measured}
  - {analysis: gauges.g11.height, value: 0.0278, tolerance: 20%, source: *measured}
