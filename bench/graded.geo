// A block with a well down its middle, in tetrahedra that grow away from it.
SetFactory("OpenCASCADE");
DefineConstant[ size = 0.0155 ];
Box(1) = {0, 0, 0, 1, 1, 1};
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (0.25 + 2.2 * Sqrt((x - 0.4)^2 + (y - 0.45)^2))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.Algorithm3D = 10;
Mesh.Binary = 1;
