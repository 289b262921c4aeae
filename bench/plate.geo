// The unstructured case: a unit plate with a hole, in about a million vertices.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Disk(2) = {0.6, 0.45, 0, 0.15};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Surface("plate") = {3};
Mesh.MeshSizeMin = 0.00111;
Mesh.MeshSizeMax = 0.00111;
Mesh.Algorithm = 5;  // Delaunay, whose triangles form no pattern.
Mesh.Binary = 1;
