// A vertical gate of no thickness at x = 0, in 2D quads. The flow runs along x, y is up and the bed is at y = 0.
// Boundaries: inlet, outlet, bed, top, and the inner curve gate.

DefineConstant[
  opening = 0.05,
  approach = 0.6,  // the length of the channel before the gate
  tail = 0.3,      // and behind it
  roof = 0.36,     // the height of the mesh
  size = 0.004,    // of the cells at the lip
  growth = 0.06    // away from it, each cell is longer than the last by this share; by a quarter of it upwards
];

xs[] = {-approach, 0, tail};
ys[] = {0, opening, roof};
For i In {0:2}
  For j In {0:2}
    Point(3 * i + j + 1) = {xs[i], ys[j], 0};
  EndFor
EndFor
// Every line leads away from the lip.
For k In {0:2}
  Line(10 + k) = {4 + k, 1 + k};
  Line(20 + k) = {4 + k, 7 + k};
  Line(30 + k) = {3 * k + 2, 3 * k + 1};
  Line(40 + k) = {3 * k + 2, 3 * k + 3};
EndFor
Transfinite Curve{10:12} = Round(Log(1 + growth * approach / size) / Log(1 + growth)) + 1 Using Progression 1 + growth;
Transfinite Curve{20:22} = Round(Log(1 + growth * tail / size) / Log(1 + growth)) + 1 Using Progression 1 + growth;
Transfinite Curve{30:32} = Round(opening / size) + 1;
upwards = growth / 4;
Transfinite Curve{40:42} = Round(Log(1 + upwards * (roof - opening) / size) / Log(1 + upwards)) + 1 Using Progression 1 + upwards;

Curve Loop(1) = {11, 30, -10, -31};
Curve Loop(2) = {11, 40, -12, -41};
Curve Loop(3) = {21, 32, -20, -31};
Curve Loop(4) = {21, 42, -22, -41};
For k In {1:4}
  Plane Surface(k) = {k};
EndFor
Transfinite Surface{1:4};
Recombine Surface{1:4};

Physical Curve("inlet") = {30, 40};
Physical Curve("outlet") = {32, 42};
Physical Curve("bed") = {10, 20};
Physical Curve("top") = {12, 22};
Physical Curve("gate") = {41};
Physical Surface("fluid") = {1:4};
