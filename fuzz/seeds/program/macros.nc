o<a> sub
G1 X[#1*COS[#2]] Y[ATAN[1]/[2]] F99
o<a> endsub
G21 G10 L2 P2 X1
G55 G0 X0 Y0 Z5
#<i>=0
o1 while [#<i> LT 3]
o2 if [#<i> MOD 2 EQ 0]
o<a> call [2] [#<i>]
o2 else
G91 G73 X1 Z-2 R-1 Q.5 L2
G90 G80
o2 endif
#<i>=[#<i>+1]
o1 endwhile
M2
