// The flume with a submerged bar of Beji & Battjes, Coastal Eng. 19 (1993), in 2D.
// Waves run along x, y is up and still water is at y = 0. The bed is 0.4 deep; it rises from x = 6 to a crest 0.1 deep
// between x = 12 and 14, and falls again until x = 17. Cells are thin at the surface and long in x.
// Boundaries: xmin, xmax, ymin (the bed), ymax.

DefineConstant[
  length = 30,      // more than 22; cells grow from there on, for an absorbing zone
  air = 0.15,       // height of the flume above still water
  size = 0.025,     // cell length from x = 12 to 22, where the waves are shortest; twice that before the bar
  band = 0.03,      // cells are thinnest for |y| < band, which should hold crests and troughs; less than 0.1
  layer = 0.003,    // their thickness there
  water_layers = 12,  // below the band
  air_layers = 8,     // above it
  refine = 1,       // divides every size
  triangles = 0     // 1 cuts each quad in two
];

xs[] = {0, 6, 12, 14, 17, 22, length};
bed[] = {-0.4, -0.4, -0.1, -0.1, -0.4, -0.4, -0.4};
lengths[] = {2, 2, 1, 1, 1, 1, 5};

// Grades `curve`, which leads away from the band over `distance`, so that its first cell continues the band's.
Macro Grade
  n = Round(refine * layers);
  low = 0.5;
  high = 4;
  For halving In {1:40}
    ratio = (low + high) / 2;
    If (layer / refine * ratio * (ratio^n - 1) / (ratio - 1) > distance)
      high = ratio;
    Else
      low = ratio;
    EndIf
  EndFor
  Transfinite Curve{curve} = n + 1 Using Progression ratio;
Return

// At station i, point k is the bed, the band's two edges and the top; line k joins points k and k + 1.
For i In {0:6}
  ys[] = {bed[i], -band, band, air};
  For k In {0:3}
    Point(10 * i + k + 1) = {xs[i], ys[k], 0};
  EndFor
  Line(10 * i + 1) = {10 * i + 2, 10 * i + 1};
  Line(10 * i + 2) = {10 * i + 2, 10 * i + 3};
  Line(10 * i + 3) = {10 * i + 3, 10 * i + 4};
  Transfinite Curve{10 * i + 2} = 2 * Max(Round(refine * band / layer), 1) + 1;
  curve = 10 * i + 1; layers = water_layers; distance = -band - bed[i];
  Call Grade;
  curve = 10 * i + 3; layers = air_layers; distance = air - band;
  Call Grade;
EndFor

For i In {0:5}
  stretch = lengths[i + 1] / lengths[i];
  mean = size / refine * lengths[i] * (stretch == 1 ? 1 : (stretch - 1) / Log(stretch + (stretch == 1)));
  n = Max(Round((xs[i + 1] - xs[i]) / mean), 1);
  For k In {1:4}
    Line(100 + 10 * i + k) = {10 * i + k, 10 * i + 10 + k};
    Transfinite Curve{100 + 10 * i + k} = n + 1 Using Progression stretch^(1 / n);
  EndFor
  For k In {1:3}
    tag = 10 * i + k;
    up = k == 1 ? -1 : 1;
    Curve Loop(tag) = {100 + tag, up * (tag + 10), -(101 + tag), -up * tag};
    Plane Surface(tag) = {tag};
    Transfinite Surface{tag} Alternate;
    If (!triangles)
      Recombine Surface{tag};
    EndIf
  EndFor
EndFor

Physical Curve("xmin") = {1:3};
Physical Curve("xmax") = {61:63};
Physical Curve("ymin") = {101:151:10};
Physical Curve("ymax") = {104:154:10};
Physical Surface("fluid") = Surface{:};
Mesh.Smoothing = 0;  // it would bend the band
