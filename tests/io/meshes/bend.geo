// A quarter of a ring between the radii 1 and 2, one unit high. The meshes beside it were made by:
//   gmsh -3 -order 2 -format msh41 -setnumber bricks 1 -setnumber complete 0 -o bend-hex20-41.msh bend.geo
//   gmsh -3 -order 2 -format msh22 -bin -setnumber bricks 1 -o bend-hex27-22-binary.msh bend.geo
//   gmsh -3 -order 2 -format msh41 -bin -o bend-tet10-41-binary.msh bend.geo
//   gmsh -3 -order 2 -format msh22 -o bend-tet10-22.msh bend.geo
DefineConstant[bricks = 0, complete = 1];
Mesh.SecondOrderIncomplete = !complete;
Point(1) = {1, 0, 0};
Point(2) = {2, 0, 0};
Line(1) = {1, 2};
Transfinite Curve {1} = 2;
If (bricks)
  face[] = Extrude {0, 0, 1} { Curve {1}; Layers {1}; Recombine; };
  ring[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Surface {face[1]}; Layers {3}; Recombine; };
Else
  face[] = Extrude {0, 0, 1} { Curve {1}; Layers {1}; };
  ring[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Surface {face[1]}; Layers {3}; };
EndIf
Physical Volume("ring") = {ring[1]};
Physical Surface("first end") = {face[1]};
Physical Surface(7) = {face[1], ring[0]};
