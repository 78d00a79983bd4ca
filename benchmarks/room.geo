// A hall with a sloping roof, a stage, a pillar and a table, meshed with no care for the cells' quality.
DefineConstant[ h = 0.4 ];
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 7, 5, 3};
Wedge(2) = {0, 0, 0, 7, 1.2, 5, 2};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{ Volume{2}; }
Translate{0, 5, 3}{ Volume{2}; }
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Box(4) = {0, 0.8, 0, 1.6, 3.4, 0.45};
Box(5) = {4.4, 1.1, 0, 0.4, 0.4, 5};
Box(6) = {3, 2.9, 0, 1.5, 0.8, 0.75};
BooleanDifference{ Volume{3}; Delete; }{ Volume{4:6}; Delete; }
Mesh.MeshSizeMax = h;
