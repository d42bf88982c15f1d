// A rectangle with a corner at the origin, in irregular triangles.
// Boundaries: xmin, xmax, ymin, ymax.

DefineConstant[
  length = 1,     // along x
  height = 1,     // along y
  size = 0.02,    // edge length
  periodic_x = 0, // 1 gives xmax the same nodes as xmin
  periodic_y = 0
];

Point(1) = {0, 0, 0, size};
Point(2) = {length, 0, 0, size};
Point(3) = {length, height, 0, size};
Point(4) = {0, height, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};

If (periodic_x)
  Periodic Curve{2} = {4} Translate{length, 0, 0};
EndIf
If (periodic_y)
  Periodic Curve{3} = {1} Translate{0, height, 0};
EndIf

Physical Curve("xmin") = {4};
Physical Curve("xmax") = {2};
Physical Curve("ymin") = {1};
Physical Curve("ymax") = {3};
Physical Surface("fluid") = {1};

Mesh.Algorithm = 5;  // Delaunay: the default would line the triangles up in rows
