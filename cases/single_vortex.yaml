# A vortex winds a disc into a thin spiral, and then unwinds it
# Rider & Kothe, J. Comput. Phys. 141 (1998), with a period of 8. The disc should come back as it was.
mesh:
  box: {min: [0, 0], max: [1, 1], cells: [128, 128]}
velocity: [-sin(pi*x)^2*sin(2*pi*y)*cos(pi*t/8), sin(pi*y)^2*sin(2*pi*x)*cos(pi*t/8)]
initial:
  fill:
    - sphere: {center: [0.5, 0.75], radius: 0.15}
boundaries: {default: slip}
time: {end: 8}
output: {every: 0.5}
probes:
  diameter: {wetted: {from: [0, 0.75], to: [1, 0.75]}}
expect:
  - {probe: diameter, value: 0.3, tolerance: 0.0156, source: the disc returns to within a cell on each side}
