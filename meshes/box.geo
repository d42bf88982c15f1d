// A box with a corner at the origin, in irregular tets.
// Boundaries: xmin, xmax, ymin, ymax, zmin, zmax.

SetFactory("OpenCASCADE");
DefineConstant[
  length = 1,     // along x
  height = 1,     // along y
  width = 1,      // along z
  size = 0.05,    // edge length
  periodic_x = 0, // 1 gives xmax the same mesh as xmin
  periodic_y = 0,
  periodic_z = 0
];

Box(1) = {0, 0, 0, length, height, width};
MeshSize{PointsOf{Volume{1};}} = size;

If (periodic_x)
  Periodic Surface{2} = {1} Translate{length, 0, 0};
EndIf
If (periodic_y)
  Periodic Surface{4} = {3} Translate{0, height, 0};
EndIf
If (periodic_z)
  Periodic Surface{6} = {5} Translate{0, 0, width};
EndIf

Physical Surface("xmin") = {1};
Physical Surface("xmax") = {2};
Physical Surface("ymin") = {3};
Physical Surface("ymax") = {4};
Physical Surface("zmin") = {5};
Physical Surface("zmax") = {6};
Physical Volume("fluid") = {1};
