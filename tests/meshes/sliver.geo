// A unit square or cube with a thin plate in it, whose cells are as long as all others.
DefineConstant[ h = 0.06, dim = 2, thickness = h / 50 ];
SetFactory("OpenCASCADE");
If (dim == 2)
  Rectangle(1) = {0, 0, 0, 1, 1};
  Rectangle(2) = {0.1, 0.1, 0, thickness, 0.15};
  BooleanFragments{ Surface{1, 2}; Delete; }{}
Else
  Box(1) = {0, 0, 0, 1, 1, 1};
  Box(2) = {0.1, 0.1, 0.1, thickness, 0.15, 0.15};
  BooleanFragments{ Volume{1, 2}; Delete; }{}
EndIf
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeMax = h;
