(T1 D=8. CR=1.5 TAPER=3DEG - ZMIN=-4. - bullnose end mill)
( T2 | 1 1/4" BALL ENDMILL 3 FL | H2 | D2 | WEAR COMP | TOOL DIA. - .25 )
(4 = V-Bit {60 deg 12,7 mm}) (TOOL 5 = insert:32,r=6,hic=1.5)
( Material Size)
( X= 20, Y= 10, Z= 8) (XY Origin Position = X:1, Y:2) (WCS BACK LEFT TOP) (stock 9x9x3mm)
(TOOL/MILL,0.03,0,10,45) (STOCK/BLOCK,80,50,12,40,25,12) (stockMin:0mm, 0mm, -1mm)
;tool_radius = 1
( M6 T2 )
G20 G0 X0 Y0 Z1
G1 Z-.1 F9
X1
