# chart.dat has a line for each bar: position, "name", ratio.
set terminal svg size 780,250 font "sans-serif,13" background "white" noenhanced
set output output
set title "Speed as a share of the disk's on the same file, 2^29 edges"
set xrange [0:1.1<*]
set offsets 0, 0.1, 0.6, 0.6
set border 1
set tics nomirror scale 0
set grid xtics
unset key
set arrow from 1, graph 0 to 1, graph 1 nohead front lw 2 lc "#222222"
set style fill solid noborder
plot "chart.dat" using ($3/2):1:($3/2):(0.3):ytic(2) with boxxyerror lc "#7fb2e5", \
     "" using (0):1:(sprintf("%.2f", $3)) with labels left offset 0.5,0 notitle
