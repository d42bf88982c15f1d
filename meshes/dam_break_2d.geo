// The tank of the 2D dam break, in irregular triangles.
// Boundaries: xmin, xmax, ymin, ymax.

DefineConstant[
  size = 0.005  // edge length; this gives about 14,000 nodes
];
length = 0.584;
height = 0.438;

Point(1) = {0, 0, 0, size};
Point(2) = {length, 0, 0, size};
Point(3) = {length, height, 0, size};
Point(4) = {0, height, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Curve("xmin") = {4};
Physical Curve("xmax") = {2};
Physical Curve("ymin") = {1};
Physical Curve("ymax") = {3};
Physical Surface("fluid") = {1};

Mesh.Algorithm = 5;  // Delaunay: the default would line the triangles up in rows
