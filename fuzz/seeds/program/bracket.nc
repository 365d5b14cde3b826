%
(Bracket: a round pocket, a shoulder and four holes. Zero is the front left corner of the top.)
G21 G90 G17 G94

(Pocket, 20 wide and 4 deep)
T1 M6
S12000 M3
G0 X32.5 Y20 Z5
Z0.5
G3 I-2.5 Z-4 P3 F600
G3 I-2.5
G1 X37
G3 I-7
G0 Z5

(Shoulder, 2 wide and 6 deep)
X-10 Y-10
Z-6
G41 D1 G1 X2 Y-4 F500
Y32
G2 X8 Y38 R6
G1 X52
G2 X58 Y32 R6
G1 Y8
G2 X52 Y2 R6
G1 X8
G2 X2 Y8 R6
G1 Y14
G40 X-10 Y20
G0 Z5

(Holes, right through)
T2 M6
S3000 M3
G0 X8 Y8 Z5
G83 Z-12 R1 Q3 F150
X52
Y32
X8
G80
M30
%
