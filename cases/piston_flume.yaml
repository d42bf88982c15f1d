# A piston makes regular waves in a 2D flume
# For a flap that is hinged on the bed, give it `center: [0, -0.4]` and a `rotation` in place of the translation.
mesh: {file: ../meshes/flume.geo, parameters: {length: 9, depth: 0.4, air: 0.2, size: 0.04, band: 0.03, layer: 0.0075}}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
waves: {theory: calm, absorb: {from: 4.5, to: 9}}
boundaries: {ymax: open, default: slip}
bodies:
  paddle: {boundary: xmin, motion: {translation: [0.016*tanh(t/1.2)^2*sin(2*pi*t/1.2), 0]}}
time: {end: 10.8}
probes:
  gauge: {interface: {from: [2, -0.2], to: [2, 0.2]}}
analysis: {from: 7.2, period: 1.2}
expect:
  - {analysis: gauges.gauge.amplitude, value: 0.01984, tolerance: 3%, source: linear wave maker theory}
