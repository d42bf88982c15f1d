// A square tank with a thin upright plate in its middle. A plate that slides along itself moves the mesh and no fluid.
// Boundaries: xmin, xmax, ymin, ymax, plate.

DefineConstant[
  size = 0.025,
  triangles = 0   // 1 gives irregular triangles in place of quads
];

// The rows of points lie at the bed, at the ends of the plate and at the lid.
heights[] = {-1, -0.25, 0.25, 1};
For j In {0:3}
  For i In {0:2}
    Point(10 * j + i + 1) = {i - 1, heights[j], 0, size};
  EndFor
  Line(10 * j + 1) = {10 * j + 1, 10 * j + 2};
  Line(10 * j + 2) = {10 * j + 2, 10 * j + 3};
  Transfinite Curve{10 * j + 1, 10 * j + 2} = Round(1 / size) + 1;
EndFor
For j In {0:2}
  For i In {0:2}
    Line(10 * j + i + 5) = {10 * j + i + 1, 10 * j + i + 11};
    Transfinite Curve{10 * j + i + 5} = Round((heights[j + 1] - heights[j]) / size) + 1;
  EndFor
  For i In {0:1}
    k = 10 * j + i + 1;
    Curve Loop(k) = {k, k + 5, -(k + 10), -(k + 4)};
    Plane Surface(k) = {k};
    If (!triangles)
      Transfinite Surface{k};
      Recombine Surface{k};
    EndIf
  EndFor
EndFor

Physical Curve("xmin") = {5, 15, 25};
Physical Curve("xmax") = {7, 17, 27};
Physical Curve("ymin") = {1, 2};
Physical Curve("ymax") = {31, 32};
Physical Curve("plate") = {16};
Physical Surface("fluid") = Surface{:};
