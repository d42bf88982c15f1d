// Triangles beside quads, 2 by 1 in all, with a node that no element uses and elements that are in two groups.
Point(1) = {0, 0, 0, 0.4}; Point(2) = {1, 0, 0, 0.4}; Point(3) = {2, 0, 0, 0.4};
Point(4) = {2, 1, 0, 0.4}; Point(5) = {1, 1, 0, 0.4}; Point(6) = {0, 1, 0, 0.4}; Point(7) = {5, 5, 5};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{2:4, 7} = 4; Transfinite Surface{2}; Recombine Surface{2};
Physical Curve("entrée d'eau", 1) = {6}; Physical Curve("floor", 2) = {1, -2}; Physical Curve(7) = {2, 3};
Physical Surface("all", 1) = {1, 2}; Physical Surface("left", 2) = {1};
