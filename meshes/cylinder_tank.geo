// A wave tank with a vertical cylinder, truncated or standing on the bed, in tets.
// Waves run along x, z is up, still water is at z = 0 and the cylinder's axis is on y = 0.
// A plan of triangles is extruded in layers that are thin at the surface, which costs far fewer nodes than tets that
// are small in every direction.
// Boundaries: xmin, xmax, ymin (the plane of symmetry in a half tank), ymax, zmin (the bed), zmax, cylinder.

DefineConstant[
  length = 9,
  width = 2,            // of the whole tank
  half = 1,             // 1 keeps only y > 0
  depth = 1.2,
  air = 0.4,            // height of the tank above still water
  cylinder_x = 3.6,
  radius = 0.1,
  square = 0,           // 1 makes it a box, whose sides are twice the radius
  draft = 0.4,          // `depth` or more stands the cylinder on the bed
  freeboard = air,      // its height above still water; `air` or more takes it through the top
  size = 0.1,           // horizontal edge length in open water
  cylinder_size = 0.02, // and on the cylinder
  band = 0.06,          // layers are thinnest for |z| < band, which should hold crests and troughs
  layer = 0.01,         // their thickness there
  growth = 0.25,        // outside the band, each layer is thicker than the last by this share
  refine = 1,           // divides every size: 1 gives 47,000 nodes and 5.17 gives 5.7 million
  prisms = 0            // 1 keeps the prisms whole instead of cutting each into three tets
];

// The plan, on the bed: surface 1 is open water and surface 2 the cylinder's footprint.
Point(1) = {0, half ? 0 : -width / 2, -depth};
Point(2) = {length, half ? 0 : -width / 2, -depth};
Point(3) = {length, width / 2, -depth};
Point(4) = {0, width / 2, -depth};
Point(5) = {cylinder_x, 0, -depth};
Point(6) = {cylinder_x - radius, 0, -depth};
Point(7) = {cylinder_x, radius, -depth};
Point(8) = {cylinder_x + radius, 0, -depth};
Line(1) = {2, 3};
Line(2) = {3, 4};
Line(3) = {4, 1};
// Adds to `outline` the quarter from the point `from` to the point `to`, which lies towards (`xs`, `ys`).
Macro Quarter
  outline[] += newl;
  If (square)
    corner = newp;
    Point(corner) = {cylinder_x + xs * radius, ys * radius, -depth};
    Line(newl) = {from, corner};
    outline[] += newl;
    Line(newl) = {corner, to};
  Else
    Circle(newl) = {from, 5, to};
  EndIf
Return
If (!half)
  Point(9) = {cylinder_x, -radius, -depth};
EndIf
outline[] = {};
from = 6; to = 7; xs = -1; ys = 1; Call Quarter;
from = 7; to = 8; xs = 1; Call Quarter;
side = newl;
If (half)
  Line(side) = {1, 6};
  Line(side + 1) = {8, 2};
  Line(side + 2) = {8, 6};
  Curve Loop(1) = {1, 2, 3, side, outline[], side + 1};
  Curve Loop(2) = {outline[], side + 2};
  Plane Surface(1) = {1};
Else
  Line(side) = {1, 2};
  from = 8; to = 9; ys = -1; Call Quarter;
  from = 9; to = 6; xs = -1; Call Quarter;
  Curve Loop(1) = {1, 2, 3, side};
  Curve Loop(2) = {outline[]};
  Plane Surface(1) = {1, 2};
EndIf
Plane Surface(2) = {2};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(%g + 0.2 * Abs(Sqrt((x - (%g))^2 + y^2) - %g), %g) / %g",
                     cylinder_size, cylinder_x, radius, size, refine);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

// Four storeys, of which the middle two hold the cylinder. `counts` is each level's distance from z = 0 in layers.
levels[] = {-depth, -Min(draft, depth), 0, Min(freeboard, air), air};
For i In {0:4}
  outside = Max(Abs(levels[i]) - band, 0);
  counts[i] = (i < 2 ? -1 : 1) * (Min(Abs(levels[i]), band) / layer + Log(1 + growth * outside / layer) / growth);
EndFor

Macro Raise
  If (prisms)
    made[] = Extrude{0, 0, rise}{Surface{base}; Layers{ones[], tops[]}; Recombine;};
  Else
    made[] = Extrude{0, 0, rise}{Surface{base}; Layers{ones[], tops[]};};
  EndIf
Return

water = 1;
footprint = 2;
fluid[] = {};
For i In {0:3}
  rise = levels[i + 1] - levels[i];
  If (rise > 0)
    n = Max(Round(refine * (counts[i + 1] - counts[i])), 1);
    ones[] = {};
    tops[] = {};
    For j In {1:n}
      count = Abs(counts[i] + (counts[i + 1] - counts[i]) * j / n);
      distance = Min(count * layer, band) + layer * (Exp(growth * Max(count - band / layer, 0)) - 1) / growth;
      ones[] += 1;
      tops[] += j == n ? 1 : ((i < 2 ? -distance : distance) - levels[i]) / rise;
    EndFor
    base = water;
    Call Raise;
    water = made[0];
    fluid[] += made[1];
    base = footprint;
    Call Raise;
    footprint = made[0];
    If (i == 0 || i == 3)
      fluid[] += made[1];
    EndIf
  EndIf
EndFor

// Each side of the tank takes its surfaces from `rest`; the cylinder is what remains.
e = 1e-6 * length;
far = 10 * (length + width + depth + air);
rest[] = Abs(CombinedBoundary{Volume{fluid[]};});
inner[] = Surface{:};
inner[] -= rest[];
names[] = Str("xmin", "xmax", "ymin", "ymax", "zmin", "zmax");
planes[] = {0, length, half ? 0 : -width / 2, width / 2, -depth, air};
For i In {0:5}
  low[] = {-far, -far, -far};
  high[] = {far, far, far};
  low[Floor(i / 2)] = planes[i] - e;
  high[Floor(i / 2)] = planes[i] + e;
  found[] = Surface In BoundingBox{low[0], low[1], low[2], high[0], high[1], high[2]};
  found[] -= inner[];
  rest[] -= found[];
  Physical Surface(Str(names[i])) = {found[]};
EndFor
Physical Surface("cylinder") = {rest[]};
Physical Volume("fluid") = {fluid[]};
