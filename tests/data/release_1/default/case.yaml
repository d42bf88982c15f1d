version: 1
mesh: {box: {min: [0.0, 0.0], max: [0.6, 0.45], cells: [12, 9], element: quad}, scale: 1.0}
fluids: [{name: water, density: 1000.0, viscosity: 0.001}, {name: air, density: 1.0, viscosity: 0.00001}]
gravity: [0.0, -9.81]
surface_tension: 0.07
interface: {thickness: 0.050288258461495504}
scheme:
  preset: default
  rho_inf: 0.7
  ppv: true
  mobility: adaptive
  eta: 0.3
  fine_scale_advection: true
  volume_correction: true
  balanced_surface_tension: true
  balanced_gravity: true
  extrapolate: true
  cross_terms: false
  min_passes: 1
  max_passes: 4
  tolerance: 0.02
initial: {fill: [{box: {min: [0.0, 0.0], max: [0.22, 0.3], radius: 0.0}}], cut: []}
boundaries: {ymax: open, xmax: {velocity: [-0.1, 0.0]}, default: slip}
time: {end: 0.1, courant: 1.5}
output: {every: 0.1, fields: true, report: false}
checkpoint: {wall_interval: 900.0, keep: 1}
probes:
  front: {interface: {from: [0.0, 0.0], to: [0.6, 0.0]}}
  gauge: {pressure: [0.05, 0.02]}
  flow: {velocity: [0.2, 0.05]}
  load: {force: xmin}
expect: []
petsc: {flow_ksp_rtol: "1e-12", phase_ksp_rtol: "1e-12"}
