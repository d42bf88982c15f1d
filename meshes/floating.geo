// A 2D tank with a box or a circle in it. Waves run along x, y is up, still water is at y = 0 and the body is at x = 0.
// Triangles surround the body, which may then turn and heave. Farther off, quads lie in layers that are thin at the surface.
// Boundaries: xmin, xmax, ymin (the bed), ymax, hull.

DefineConstant[
  before = 3,       // the tank reaches from x = -before
  behind = 3,       // to x = behind
  depth = 0.4,
  air = 0.4,        // height of the tank above still water
  radius = 0,       // of a circle; 0 makes a box
  length = 0.3,     // of the box
  height = 0.2,
  middle = 0,       // the height of the body's middle
  near = 0.5,       // the triangles fill |x| < near
  layer = 0.01,     // their size at the surface, and the thickness of the layers there
  hull_size = layer,
  band = 0.05,      // the surface should stay within |y| < band, as the body sees it
  size = 0.04,      // the greatest length of the quads
  growth = 0.2,     // each cell is larger than the last by this share
  refine = 1        // divides every size
];

// Sets `shares` to the ends of the cells along `reach`. They are `first` long up to `even`, then grow up to `last`.
Macro Grade
  ends[] = {};
  at = 0;
  For k In {1:Ceil(refine * reach / Min(first, last))}
    If (at < reach - 0.5 * first / refine)
      at += Min(first + growth * Max(at - even, 0), last) / refine;
      ends[] += at;
    EndIf
  EndFor
  shares[] = {};
  ones[] = {};
  For k In {0:#ends[] - 1}
    // Only the cells that grow give way, so that the rest keep their size.
    kept = at > 2 * even ? Min(ends[k], even) : 0;
    fixed = at > 2 * even ? even : 0;
    shares[] += (kept + (ends[k] - kept) * (reach - fixed) / (at - fixed)) / reach;
    ones[] += 1;
  EndFor
Return

first = layer; even = band; last = depth + air;
levels[] = {};
reach = depth; Call Grade;
For k In {#shares[] - 1:0:-1}
  levels[] += -depth * shares[k];
EndFor
levels[] += 0;
reach = air; Call Grade;
For k In {0:#shares[] - 1}
  levels[] += air * shares[k];
EndFor
top = #levels[] - 1;

// On each side, a line of one cell for each layer is extruded to the end of the tank.
beds[] = {}; lids[] = {}; rim[] = {};
For side In {0:1}
  way = 2 * side - 1;
  first = layer; even = 0; last = size; reach = (side ? behind : before) - near; Call Grade;
  base = 1000 * (side + 1);
  For k In {0:top}
    Point(base + k) = {way * near, levels[k], 0};
  EndFor
  lines[] = {};
  For k In {0:top - 1}
    lines[] += newl;
    Line(lines[k]) = {base + k, base + k + 1};
  EndFor
  Transfinite Curve{lines[]} = 2;
  For k In {0:top - 1}
    rim[] += way * lines[k];
  EndFor
  made[] = Extrude{way * reach, 0, 0}{Curve{lines[]}; Layers{ones[], shares[]}; Recombine;};
EndFor
bed = newl; Line(bed) = {1000, 2000};
lid = newl; Line(lid) = {2000 + top, 1000 + top};

For k In {0:3}
  If (radius > 0)
    Point(9000 + k) = {radius * Cos(k * Pi / 2), middle + radius * Sin(k * Pi / 2), 0};
  Else
    Point(9000 + k) = {(k % 3 ? -1 : 1) * length / 2, middle + (k < 2 ? 1 : -1) * height / 2, 0};
  EndIf
EndFor
Point(9004) = {0, middle, 0};
For k In {0:3}
  hull[k] = newl;
  If (radius > 0)
    Circle(hull[k]) = {9000 + k, 9004, 9000 + (k + 1) % 4};
  Else
    Line(hull[k]) = {9000 + k, 9000 + (k + 1) % 4};
  EndIf
EndFor
Curve Loop(9000) = {bed, lid, rim[]};
Curve Loop(9001) = {hull[]};
Plane Surface(news) = {9000, 9001};

Field[1] = Distance;
Field[1].CurvesList = {hull[]};
Field[1].NumPointsPerCurve = 400;
Field[2] = MathEval;
Field[2].F = Sprintf("Min(%g + %g * F1, %g + %g * Max(Abs(y) - %g, 0)) / %g", hull_size, growth / 2, layer, growth, band, refine);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

e = 1e-6 * (before + behind);
Physical Curve("xmin") = Curve In BoundingBox{-before - e, -depth - e, -e, -before + e, air + e, e};
Physical Curve("xmax") = Curve In BoundingBox{behind - e, -depth - e, -e, behind + e, air + e, e};
Physical Curve("ymin") = Curve In BoundingBox{-before - e, -depth - e, -e, behind + e, -depth + e, e};
Physical Curve("ymax") = Curve In BoundingBox{-before - e, air - e, -e, behind + e, air + e, e};
Physical Curve("hull") = {hull[]};
Physical Surface("fluid") = Surface{:};
