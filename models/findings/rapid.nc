(The boss, with no retract before the rapid back to its middle)
G21 G90 G17
T1 M6
S9000 M3
G0 Z25
G0 X-8 Y1
G0 Z-3
G1 X59 F900
G1 Y39
G1 X1
G1 Y-8
G0 Z25
G0 X-8 Y1
G0 Z-6
G1 X59 F900
G1 Y39
G1 X1
G1 Y-8
G0 X30 Y20
G0 Z25
M5
M2
