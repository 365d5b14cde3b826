(An insert cutter plunges deeper than its core allows)
G21 G90 G17
T1 M6
S9000 M3
G0 Z25
G0 X30 Y20
G0 Z1
G1 Z-3 F200
G1 X70 F900
G0 Z25
M5
M2
