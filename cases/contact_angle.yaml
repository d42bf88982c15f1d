# A drop on a wall spreads until it meets the wall at 60 degrees
# Half of the drop. It ends as a circular cap of its own area: at the angle a, the radius is
# R = 0.25 sqrt(pi / (2 a - sin 2a)), the height R (1 - cos a) and the reach along the wall R sin a.
mesh:
  box: {min: [0, 0], max: [0.5, 0.4], cells: [50, 40]}
fluids:
  - {name: liquid, density: 1000, viscosity: 30}
  - {name: gas, density: 100, viscosity: 3}
surface_tension: 24.5
initial:
  fill:
    - sphere: {center: [0, 0], radius: 0.25}
boundaries:
  ymin: {wall: slip, contact_angle: 60}
  default: slip
time: {end: 5}
output: {every: 0.25}
probes:
  height: {interface: {from: [0, 0], to: [0, 0.4]}}
  reach: {interface: {from: [0, 0], to: [0.5, 0]}}
expect:
  - {probe: height, at_least: 0.1945, at_most: 0.2052, source: &cap a circular cap of 57 to 63 degrees}
  - {probe: reach, at_least: 0.3349, at_most: 0.3582, source: *cap}
  - {history: volume_corrected, at_most: 4.9e-6, source: 1e-4 of the volume}
