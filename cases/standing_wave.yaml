# Half a wavelength of a standing wave keeps its period and its amplitude
# Linear theory gives 1.40045 s; the amplitude adds 0.13% and the air 0.10%.
# On irregular triangles:
#   --set 'mesh={file: ../meshes/rectangle.geo, parameters: {length: 1.5104, height: 1.6, size: 0.02}}'
mesh:
  box: {min: [0, 0], max: [1.5104, 1.6], cells: [76, 80]}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
initial:
  fill:
    - distance: 1.2 + 0.05*cos(pi*x/1.5104) - y
boundaries: {ymax: open, default: slip}
time: {end: 7.2}
output: {every: 0.1}
probes:
  left: {interface: {from: [0, 0], to: [0, 1.6]}}
analysis: {gauges: [left]}
expect:
  - {analysis: gauges.left.period, value: 1.4037, tolerance: 0.3%, source: third-order wave theory}
  - {analysis: gauges.left.decay, value: 0, tolerance: 0.002, source: water is nearly inviscid}
