// Half of Wigley's hull in a towing tank, in hexes: y = (B/2) (1 - (2x/L)^2) (1 - (z/T)^2), with upright sides above
// the water. The bow is at x = -L/2, z is up and still water is at z = 0.
// Boundaries: hull, inlet, outlet, symmetry, side, bed, top.

DefineConstant[
  length = 2.5,  // the beam is a tenth of it, and the draft a sixteenth
  refine = 1     // divides every size
];

beam = length / 10;
draft = length / 16;
xs[] = {-1.2 * length, -length / 2, length / 2, 1.7 * length};
width = length;

// The heights of the layers: thin where the surface goes, and growing to the keel, the bed and the top.
starts[] = {-draft, -0.012 * length, -0.012 * length, 0.02 * length};
ends[] = {-0.5 * length, -draft, 0.02 * length, 0.08 * length};
counts[] = {7, 7, 10, 5};
stretches[] = {18, 3.5, 1.1, 7};
zs[] = {ends[0]};
For part In {0:3}
  n = Max(Round(refine * counts[part]), 1);
  For j In {1:n}
    even = part < 2 ? 1 - j / n : j / n;
    share = (stretches[part]^even - 1) / (stretches[part] - 1);
    zs[] += starts[part] + share * (ends[part] - starts[part]);
  EndFor
EndFor

along[] = {Round(refine * 12), Round(refine * 50), Round(refine * 20)};
across = Round(refine * 20);
hull[] = {}; symmetry[] = {}; side[] = {}; inlet[] = {}; outlet[] = {};
For k In {0:#zs[] - 1}
  // Each level numbers its parts from t, and those of the level below from b.
  t = 100 * (k + 1);
  b = t - 100;
  half = beam / 2 * Max(1 - (Min(zs[k], 0) / draft)^2, 0);
  For i In {0:3}
    Point(t + i) = {xs[i], 0, zs[k]};
    Point(t + 10 + i) = {xs[i], width, zs[k]};
    Line(t + 20 + i) = {t + i, t + 10 + i};
    Transfinite Curve{t + 20 + i} = across + 1 Using Progression 30^(1 / (across - 1));
  EndFor
  // A parabola is the Bezier curve of three points.
  Point(t + 20) = {0, 2 * half, zs[k]};
  Line(t) = {t, t + 1};
  Bezier(t + 1) = {t + 1, t + 20, t + 2};
  Line(t + 2) = {t + 2, t + 3};
  For i In {0:2}
    Line(t + 10 + i) = {t + 10 + i, t + 11 + i};
    Curve Loop(t + i) = {t + i, t + 21 + i, -(t + 10 + i), -(t + 20 + i)};
    Surface(t + i) = {t + i};
  EndFor
  Transfinite Curve{t, t + 10} = along[0] + 1 Using Progression 12^(-1 / (along[0] - 1));
  Transfinite Curve{t + 1, t + 11} = along[1] + 1 Using Bump 0.4;
  Transfinite Curve{t + 2, t + 12} = along[2] + 1 Using Progression 12^(1 / (along[2] - 1));
  If (k > 0)
    For i In {0:3}
      Line(t + 30 + i) = {b + i, t + i};
      Line(t + 40 + i) = {b + 10 + i, t + 10 + i};
      Transfinite Curve{t + 30 + i, t + 40 + i} = 2;
      Curve Loop(t + 30 + i) = {b + 20 + i, t + 40 + i, -(t + 20 + i), -(t + 30 + i)};
      Surface(t + 30 + i) = {t + 30 + i};
    EndFor
    For i In {0:2}
      Curve Loop(t + 10 + i) = {b + i, t + 31 + i, -(t + i), -(t + 30 + i)};
      Surface(t + 10 + i) = {t + 10 + i};
      Curve Loop(t + 20 + i) = {b + 10 + i, t + 41 + i, -(t + 10 + i), -(t + 40 + i)};
      Surface(t + 20 + i) = {t + 20 + i};
      Surface Loop(t + i) = {b + i, t + i, t + 10 + i, t + 20 + i, t + 30 + i, t + 31 + i};
      Volume(t + i) = {t + i};
      Transfinite Volume{t + i} = {b + i, b + i + 1, b + 11 + i, b + 10 + i, t + i, t + i + 1, t + 11 + i, t + 10 + i};
    EndFor
    If (half > 1e-9 * beam)
      hull[] += t + 11;
    Else
      symmetry[] += t + 11;
    EndIf
    symmetry[] += {t + 10, t + 12};
    side[] += {t + 20:t + 22};
    inlet[] += t + 30;
    outlet[] += t + 33;
  EndIf
EndFor
Transfinite Surface{:};
Recombine Surface{:};
Mesh.Smoothing = 0;

Physical Surface("hull") = {hull[]};
Physical Surface("inlet") = {inlet[]};
Physical Surface("outlet") = {outlet[]};
Physical Surface("symmetry") = {symmetry[]};
Physical Surface("side") = {side[]};
Physical Surface("bed") = {100:102};
Physical Surface("top") = {t:t + 2};
Physical Volume("fluid") = Volume{:};
