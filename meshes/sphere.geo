// A quarter of a round tank with a sphere in it, mostly in prisms. z is up, still water is at z = 0, and the sphere is on the axis.
// A section through the axis is turned about it, so that the cells are small up and outwards but long round the axis.
// Boundaries: xmin and ymin (the planes of symmetry), zmin (the bed), zmax, rim, hull.

DefineConstant[
  reach = 3,        // the radius of the tank
  depth = 0.9,
  air = 0.6,        // height of the tank above still water
  radius = 0.15,
  middle = 0,       // the height of the sphere's centre
  layer = 0.01,     // the size of the cells at the surface and on the sphere
  band = 0.02,      // they are that small for |z| < band
  stroke = 0.03,    // and beside the sphere for so far above and below, where the surface passes as it heaves
  growth = 0.25,    // each cell is larger than the last by this share
  sectors = 6,
  refine = 1        // divides every size
];

// The section is widened a little, so that the flat sectors hold the sphere's volume.
count = Round(refine * sectors);
angle = Pi / (2 * count);
Point(1) = {0, 0, -depth};
Point(2) = {reach, 0, -depth};
Point(3) = {reach, 0, air};
Point(4) = {0, 0, air};
Point(5) = {0, 0, middle + radius};
Point(6) = {radius * Sqrt(angle / Sin(angle)), 0, middle};
Point(7) = {0, 0, middle - radius};
Point(8) = {0, 0, middle};
For k In {1:4}
  Line(k) = {k, k + 1};
EndFor
Ellipse(5) = {5, 8, 6, 6};
Ellipse(6) = {6, 8, 6, 7};
Line(7) = {7, 1};
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(%g + %g * Abs(Sqrt(x^2 + (z - (%g))^2) - %g), %g + %g * Max(Abs(z) - %g - %g * Max(1 - x / %g, 0), 0)) / %g",
                     layer, growth, middle, radius, layer, growth, band, stroke, 5 * radius, refine);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

made[] = Extrude{{0, 0, 1}, {0, 0, 0}, Pi / 2}{Surface{1}; Layers{count}; Recombine;};
Physical Surface("ymin") = {1};
Physical Surface("xmin") = {made[0]};
Physical Surface("zmin") = {made[2]};
Physical Surface("rim") = {made[3]};
Physical Surface("zmax") = {made[4]};
Physical Surface("hull") = {made[5], made[6]};
Physical Volume("fluid") = {made[1]};
