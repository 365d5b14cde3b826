(An insert cutter ramps at 9 degrees, where it allows 5.7)
G21 G90 G17
T1 M6
S9000 M3
G0 Z25
G0 X10 Y20
G0 Z1
G1 Z0.2 F600
G1 X30 Z-3
G1 X50
G1 X10
G0 Z25
M5
M2
