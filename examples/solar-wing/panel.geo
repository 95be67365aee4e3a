// One panel, 1.2 m by 1 m, with a square cut-out and four hinge brackets.
// gmsh -2 -format msh41 panel.geo
coarse = 0.1;
fine = 0.025;

ys[] = {-0.5, -0.4, -0.3, 0.3, 0.4, 0.5};
For k In {0:5}
  size = (k == 0 || k == 5) ? coarse / 2 : fine;
  Point(1 + k) = {1.2, ys[k], 0, size};
  Point(7 + k) = {0, -ys[k], 0, size};
EndFor
For k In {1:12}
  Line(k) = {k, k % 12 + 1};
EndFor

Point(21) = {0.45, -0.15, 0, coarse / 2};
Point(22) = {0.75, -0.15, 0, coarse / 2};
Point(23) = {0.75, 0.15, 0, coarse / 2};
Point(24) = {0.45, 0.15, 0, coarse / 2};
For k In {0:3}
  Line(21 + k) = {21 + k, 21 + (k + 1) % 4};
EndFor

Curve Loop(1) = {1:12};
Curve Loop(2) = {21:24};
Plane Surface(1) = {1, 2};
Recombine Surface {1};
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = coarse;
Field[1] = Distance;
Field[1].PointsList = {2:5, 8:11};
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.5 * F1", fine);
Background Field = 2;

Physical Surface("sandwich") = {1};
Physical Curve("outer_right") = {2};
Physical Curve("outer_left") = {4};
Physical Curve("inner_left") = {8};
Physical Curve("inner_right") = {10};
