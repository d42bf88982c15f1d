// Two tanks side by side that do not touch, in triangles. y is up, and all faces are in no group.

SetFactory("OpenCASCADE");
DefineConstant[
  size = 0.012  // edge length
];

height = 0.438;
Rectangle(1) = {0, 0, 0, 0.584, height};
Rectangle(2) = {0.62, 0, 0, 0.28, height};
Mesh.MeshSizeMax = size;
