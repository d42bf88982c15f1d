// The 2D channel with a cylinder of Schaefer & Turek, Notes Numer. Fluid Mech. 52 (1996), in triangles.
// The cylinder has diameter 0.1 and its centre at (0.2, 0.2), with nodes at its front and back.
// Boundaries: inlet, outlet, walls, cylinder.

DefineConstant[
  size = 0.015,              // edge length away from the cylinder; it doubles towards the outlet
  cylinder_size = size / 8   // edge length on the cylinder
];

Point(1) = {0, 0, 0};
Point(2) = {2.2, 0, 0};
Point(3) = {2.2, 0.41, 0};
Point(4) = {0, 0.41, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

Point(5) = {0.2, 0.2, 0};
Point(6) = {0.25, 0.2, 0};
Point(7) = {0.2, 0.25, 0};
Point(8) = {0.15, 0.2, 0};
Point(9) = {0.2, 0.15, 0};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 8};
Circle(7) = {8, 5, 9};
Circle(8) = {9, 5, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("cylinder") = {5:8};
Physical Surface("fluid") = {1};

Field[1] = MathEval;
Field[1].F = Sprintf("Min(%g + %g * (Sqrt((x - 0.2)^2 + (y - 0.2)^2) - 0.05), %g * (1 + Max(x - 0.7, 0) / 1.5))",
                     cylinder_size, size / 0.2, size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
