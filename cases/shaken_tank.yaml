# Water beats in a tank that is shaken sideways near its natural period
# Faltinsen, Rognebakke, Lukovsky & Timokha, J. Fluid Mech. 407 (2000), figure 7. How hard their tank was shaken
# is uncertain: this amplitude overshoots their record even in linear theory (docs/validation.md).
mesh:
  box: {min: [0, -0.6], max: [1.73, 0.55], cells: [87, 69]}
fluids:
  - {name: water, density: 1000, viscosity: 1.002e-3}
  - {name: air, density: 1.225, viscosity: 1.983e-5}
gravity: [0, -9.81]
initial:
  fill:
    - distance: -y
motion:
  translation: [0.032*cos(2*pi*t/1.3), 0]
boundaries: {default: slip}
time: {end: 10, max_step: 0.008}
output: {every: 0.1}
probes:
  level: {interface: {from: [0.05, -0.6], to: [0.05, 0.55]}}  # 0.6 in still water
  load: {force: [xmin, xmax]}
expect:
  - {history: volume_corrected, at_most: 1e-4, source: 1e-4 of the volume}
