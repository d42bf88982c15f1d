// A broad-crested weir with a rounded nose, in 2D triangles. The flow runs along x, y is up and the bed is at y = 0.
// The crest reaches from x = 0 to `crest`, and a slope leads down from it.
// Boundaries: inlet, outlet, bed, weir, top.

DefineConstant[
  height = 0.2,    // of the crest
  crest = 0.6,     // its length
  nose = 0.1,      // the radius of its upstream edge
  approach = 0.8,  // the length of the channel before it
  tail = 0.6,      // and behind it; the slope takes the first half
  roof = 0.45,     // the height of the mesh
  size = 0.01      // edge length over the crest; at the bed upstream it is three times that
];

Point(1) = {-approach, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {0, height - nose, 0};
Point(4) = {nose, height - nose, 0};
Point(5) = {nose, height, 0};
Point(6) = {crest, height, 0};
Point(7) = {crest + tail / 2, 0, 0};
Point(8) = {crest + tail, 0, 0};
Point(9) = {crest + tail, roof, 0};
Point(10) = {-approach, roof, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 4, 5};
For i In {4:8}
  Line(i) = {i + 1, i + 2};
EndFor
Line(9) = {10, 1};
Curve Loop(1) = {1:9};
Plane Surface(1) = {1};

// Fine where the surface can be: above the crest's height, and over the slope and the tail.
Field[1] = Box;
Field[1].XMin = -approach; Field[1].XMax = crest; Field[1].YMin = height; Field[1].YMax = roof - 0.08;
Field[2] = Box;
Field[2].XMin = crest; Field[2].XMax = crest + tail; Field[2].YMin = 0; Field[2].YMax = height + 0.05;
For i In {1:2}
  Field[i].VIn = size; Field[i].VOut = 3 * size; Field[i].Thickness = 0.1;
EndFor
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

Physical Curve("inlet") = {9};
Physical Curve("outlet") = {7};
Physical Curve("bed") = {1, 6};
Physical Curve("weir") = {2:5};
Physical Curve("top") = {8};
Physical Surface("fluid") = {1};
