// A 2D wave flume with a flat bed. Waves run along x, y is up and still water is at y = 0.
// Cells are thin at the surface and long in x.
// Boundaries: xmin, xmax, ymin (the bed), ymax.

DefineConstant[
  length = 18,
  depth = 1.2,
  air = 0.4,      // height of the flume above still water
  size = 0.05,    // cell length
  band = 0.08,    // cells are thinnest for |y| < band, which should hold crests and troughs
  layer = 0.01,   // their thickness there
  growth = 0.2,   // outside the band, each layer is thicker than the last by this share
  refine = 1,     // divides every size
  triangles = 0   // 1 cuts each quad in two
];

Point(1) = {0, 0, 0};
Point(2) = {length, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = Max(Round(refine * length / size), 1) + 1;

// The water and the air are each extruded from the still surface. `count` is a distance from it in layers.
reaches[] = {-depth, air};
For i In {0:1}
  reach = Abs(reaches[i]);
  total = Min(reach, band) / layer + Log(1 + growth * Max(reach - band, 0) / layer) / growth;
  n = Max(Round(refine * total), 1);
  ones[] = {};
  tops[] = {};
  For j In {1:n}
    count = total * j / n;
    distance = Min(count * layer, band) + layer * (Exp(growth * Max(count - band / layer, 0)) - 1) / growth;
    ones[] += 1;
    tops[] += j == n ? 1 : distance / reach;
  EndFor
  If (triangles)
    made[] = Extrude{0, reaches[i], 0}{Curve{1}; Layers{ones[], tops[]};};
  Else
    made[] = Extrude{0, reaches[i], 0}{Curve{1}; Layers{ones[], tops[]}; Recombine;};
  EndIf
  lids[i] = made[0];
  ends[i] = Abs(made[2]);
  starts[i] = Abs(made[3]);
EndFor

Physical Curve("xmin") = {starts[]};
Physical Curve("xmax") = {ends[]};
Physical Curve("ymin") = {lids[0]};
Physical Curve("ymax") = {lids[1]};
Physical Surface("fluid") = Surface{:};
