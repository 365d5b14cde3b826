<camotics><nc-files>a%20b.nc &amp;.nc</nc-files><workpiece-min v='(0,0,-1)'/><workpiece-max v='(9,9,0)'/>
<tool_table><tool number='1' length='1' radius='0.5' shape='CONICAL' units='INCH'/></tool_table></camotics>
