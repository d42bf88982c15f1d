// The tank of the MARIN dam break against a box (Kleefsman et al., J. Comput. Phys. 206, 2005), in tets.
// x runs from the wall behind the reservoir (0 to 3.22), y is up (0 to 1) and z is across (0 to 1).
// Boundaries: xmin, xmax, ymin (the floor), ymax (the open top), zmin, zmax, obstacle.

SetFactory("OpenCASCADE");
DefineConstant[
  half = 1,          // 1 keeps z > 0.5, with zmin as the plane of symmetry
  size = 0.042,      // edge length at mid-depth: 19,000 nodes; with half = 0, 0.0174 gives 439,000
  on_obstacle = 0.5  // edge length on the obstacle, over `size`
];

front = 2.3955;
side = 0.161;
span = 0.403;

near = half * 0.5;

Box(1) = {0, 0, near, 3.22, 1, 1 - near};
Box(2) = {front, 0, 0.5 - span / 2, side, side, span};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

e = 1e-4;
Physical Surface("xmin") = Surface In BoundingBox{-e, -e, -e, e, 2, 2};
Physical Surface("xmax") = Surface In BoundingBox{3.22 - e, -e, -e, 4, 2, 2};
Physical Surface("ymin") = Surface In BoundingBox{-e, -e, -e, 4, e, 2};
Physical Surface("ymax") = Surface In BoundingBox{-e, 1 - e, -e, 4, 2, 2};
Physical Surface("zmin") = Surface In BoundingBox{-e, -e, -e, 4, 2, near + e};
Physical Surface("zmax") = Surface In BoundingBox{-e, -e, 1 - e, 4, 2, 2};
Physical Surface("obstacle") = Surface In BoundingBox{front - e, -e, e, front + side + e, side + e, 1 - e};
Physical Volume("fluid") = {3};

// 0.75 of `size` on the floor, where the front is thin; twice `size` at the top, which only spray reaches.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (Min(0.75 + y, 1) + 2.5 * Max(y - 0.6, 0))", size);
// Finer on the obstacle, growing with the distance from it.
Field[2] = MathEval;
Field[2].F = Sprintf("%g * (%g + 2 * Sqrt(Max(Abs(x - %g) - %g, 0)^2 + Max(y - %g, 0)^2 + Max(Abs(z - 0.5) - %g, 0)^2))",
                     size, on_obstacle, front + side / 2, side / 2, side, span / 2);
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.OptimizeThreshold = 0.4;  // fewer slivers
