// A unit square or cube whose cells shrink twentyfold towards one corner.
DefineConstant[ h = 0.09, dim = 2 ];
SetFactory("OpenCASCADE");
If (dim == 2)
  Rectangle(1) = {0, 0, 0, 1, 1};
Else
  Box(1) = {0, 0, 0, 1, 1, 1};
EndIf
Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(1, 0.05 + 1.5 * sqrt(x^2 + y^2 + z^2))", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
