mesh: {box: {min: [0, 0], max: [0.6, 0.45], cells: [12, 9]}}
fluids:
  - {name: water, density: 1000, viscosity: 1e-3}
  - {name: air, density: 1, viscosity: 1e-5}
gravity: [0, -9.81]
surface_tension: 0.07
initial: {fill: [{box: {min: [0, 0], max: [0.22, 0.3]}}]}
boundaries: {ymax: open, xmax: {velocity: [-0.1, 0]}, default: slip}
time: {end: 0.2}
output: {every: 0.1, report: false}
checkpoint: {keep: 1}
probes:
  front: {interface: {from: [0, 0], to: [0.6, 0]}}
  gauge: {pressure: [0.05, 0.02]}
  flow: {velocity: [0.2, 0.05]}
  load: {force: xmin}
petsc: {flow_ksp_rtol: 1e-12, phase_ksp_rtol: 1e-12}
