# chart.dat has a line for each bar: position, "name", ratio, target.
set terminal svg size 780,250 font "sans-serif,13" background "white" noenhanced
set output output
set title "Speed as a share of the disk's (R for verify, R/12 for match)"
set xrange [0:*]
set offsets 0, 0.1, 0.6, 0.6
set border 1
set tics nomirror scale 0
set grid xtics
set key bottom right samplen 1
set style fill solid noborder
plot "chart.dat" using ($3/2):1:($3/2):(0.3):ytic(2) with boxxyerror lc "#7fb2e5" title "measured", \
     "" using 4:($1-0.4):(0):(0.8) with vectors nohead lw 2 lc "#222222" title "target", \
     "" using (0):1:(sprintf("%.2f", $3)) with labels left offset 0.5,0 notitle
