// A rehearsal room in metres. No two walls are parallel, and the ceiling rises from 2.6 to 3.1.
DefineConstant[ h = 0.42 ];
x[] = {0, 5.0, 4.6, 0.3};
y[] = {0, 0, 4.1, 3.5};
For k In {0:3}
  Point(1 + k) = {x[k], y[k], 0, h};
  Point(5 + k) = {x[k], y[k], 2.6 + 0.1 * x[k], h};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Line(1 + k) = {1 + k, 1 + next};
  Line(5 + k) = {5 + k, 5 + next};
  Line(9 + k) = {1 + k, 5 + k};
EndFor
For k In {0:3}
  Curve Loop(1 + k) = {1 + k, 9 + (k + 1) % 4, -(5 + k), -(9 + k)};
EndFor
Curve Loop(5) = {1:4};
Curve Loop(6) = {5:8};
For k In {1:6}
  Plane Surface(k) = {k};
EndFor
Surface Loop(1) = {1:6};
Volume(1) = {1};

Physical Volume("air") = {1};
Physical Surface("panelling") = {1, 2};
Physical Surface("plasterboard") = {3, 4};
Physical Surface("floor") = {5};
Physical Surface("ceiling") = {6};
