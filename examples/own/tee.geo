// A slice of a T-joint with one toe rounded, up to its plane of symmetry x = 0. Lengths are mm.
SetFactory("OpenCASCADE");
t = 10; leg = 5; radius = 1; width = 2;
toe = t / 2 + leg; foot = toe + radius * Tan(Pi / 8); end = foot + 4 * t;

Point(1) = {0, -t, 0};
Point(2) = {end, -t, 0};
Point(3) = {end, 0, 0};
Point(4) = {foot, 0, 0};
Point(5) = {foot - radius * Sin(Pi / 4), radius * (1 - Cos(Pi / 4)), 0};
Point(6) = {t / 2, leg, 0};
Point(7) = {t / 2, 2 * t, 0};
Point(8) = {0, 2 * t, 0};
Point(9) = {foot, radius, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Circle(4) = {4, 9, 5};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 1};
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
Delete { Point{9}; }
made[] = Extrude {0, 0, width} { Surface{1}; };

// made[0] is the far face, made[1] the volume, and made[n + 1] the face that line n sweeps.
Physical Volume("steel") = {made[1]};
Physical Surface("sides") = {1, made[0]};
Physical Surface("end") = {made[3]};
Physical Surface("plate") = {made[4]};
Physical Surface("radius") = {made[5]};
Physical Surface("centre") = {made[9]};
Physical Curve("toe") = Curve In BoundingBox {foot - 0.01, -0.01, -1, foot + 0.01, 0.01, width + 1};
