shadowmatch(1)

# NAME

shadowmatch - find a heavy matching in a graph larger than memory

# SYNOPSIS

*shadowmatch convert* _INPUT_... *-o* _OUT.sme_ [*--merge* _HOW_]++
*shadowmatch match* _INPUT_... [*-o* _FILE_] [*--report* _FILE_] [*--refine*|*--gap* _X_|*--exact*]++
*shadowmatch verify* _FILE.sme_|_POINTS_... [*--matching* _FILE_] [*--certificate* _FILE_]++
*shadowmatch info* _FILE_ [*--json*]++
*shadowmatch dump* _FILE.sme_ [*-o* _FILE_]++
*shadowmatch generate* *--vertices* _N_ *--edges* _M_ *-o* _OUT.sme_++
*shadowmatch bench* _PATH_ [*--json*]++
*mpirun* ... *shadowmatch-mpi match*|*verify* _FILE.sme_ [_OPTION_]...

# DESCRIPTION

A matching is a set of edges of which no two share a vertex. *shadowmatch*
finds a heavy one by reading the edges once, with memory that depends on the
vertices alone. A few more passes give the proved optimum. It also finds the
cheapest assignment in a table of costs (*--minimize*), and pairs the rows of a
table by their distance (*--points*).

Inputs are edge lists, CSV, TSV, dense matrices, Matrix Market, DIMACS, METIS,
raw records or edge files, plain or under gzip or zstd. Several inputs, or the
files in a folder, are parts of one graph.
A path of *-* is standard input or output. Counts and sizes may end in K, M, G
or T, for powers of 1024.

# COMMANDS

*convert*
	Write the inputs as a checksummed binary edge file.

*match*
	Print a matching, one edge a line: two labels and a weight, with tabs between.

*verify*
	Check every byte of an edge file, and list each damaged block. Also check a
	matching or a certificate, of an edge file or of points.

*info*
	Show an edge file's counts, encoding, size and checksum. Of any other input,
	show how its first MiB would be read, and the first edges. Points are read
	whole, and may be two inputs.

*dump*
	Print an edge file's edges in stored order.

*generate*
	Write a reproducible random graph.

*bench*
	Measure how fast a file or block device is read, decoded and matched.

# OPTIONS

*-o*, *--output* _FILE_
	Replace a regular file atomically, and only on success. Devices and FIFOs
	are written through.

*-q*, *--quiet*
	Print errors only.

*-h*, *--help*; *-V*, *--version*
	Show a command's options and an example; show the version.

## match

*--refine*
	Keep a small subgraph during the pass, improve the matching in it, and prove
	how close the result is to the optimum.

*--gap* _X_
	Read the edges again until the weight is proved to be within _X_ of the
	optimum, as in 0.001 or 0.1%. Implies *--refine*.

*--exact*
	Read the edges again until the matching is proved optimal. If the weights are
	whole, the proof allows no loss. Otherwise it allows 1e-9 of the ordinary
	weights for rounding, which a shared offset or a few huge weights do not
	widen. If a run ends without that proof, the summary gives the possible loss
	in the weights' own units.

*--passes* _N_
	Stop after _N_ passes with the best so far. Without *--gap*, implies *--exact*.

*--time-limit* _SECONDS_
	Stop after this time with the best so far, and exit 0. The first pass and its
	solve are always finished, and writing the outputs comes on top. Without
	*--gap*, the run aims at the optimum. It exits 1 if no matching that obeys the
	rules has been found by then.

*--checkpoint* _FILE_
	Save the run to _FILE_ now and then, and on SIGINT, SIGTERM or SIGHUP. If _FILE_
	exists, go on from it, so that the same command resumes the run. _FILE_ is
	removed once the outputs are in place. The inputs must be uncompressed edge
	files on a disk. A checkpoint that is damaged, or is of another graph or other
	options, is refused and left as it is.

*--checkpoint-every* _SECONDS_
	The time between two saves. The default is 300, or longer if saving would take
	over a 60th of the run's time.

*--scratch* _DIR_
	The folder in which a copy of text or of a pipe waits for the later passes.
	Nothing is left there.

*--certificate* _FILE_
	Write the proof of the upper bound. Shadow Matching alone has none.

*--unmatched* _FILE_
	Write who is left out: a line of label, side and unused capacity for each
	vertex that has some. The side is source, target, or vertex if there are none.
	A label whose edges are all dropped is listed too, except beside a
	*--certificate* under capacities; for that, *convert --signed* first.

*--keep* _N_
	The edges held for each vertex, or unit of capacity, on average; from 2 to
	1024. The default is 8, or 524288 edges in all if that is more, or fewer if
	those do not fit in a given *--memory*.
	*--gap* and *--exact* double the edges they hold when a pass gains little,
	while memory lasts.

*--memory* _SIZE_
	The most memory that the process may use. The default is half of what is
	available, within any cgroup limit. If the vertices alone need more than a
	given _SIZE_, the run exits 3 and says how much is needed; under the default
	it goes on. If no pass can gain any more within _SIZE_,
	the run ends with its best matching and bound, and says so.

*--algorithm* shadow|local-ratio
	Zelke's Shadow Matching (default), or Paz and Schwartzman's local ratio.

*-k* _X_
	For shadow: how much heavier new edges must be. Above 1; default 1.717.

*--epsilon* _X_
	For local-ratio: smaller is better and needs more memory. Default 0.1.

*--report* _FILE_
	Write counts, weight, bounds, possible loss, speed and peak memory as JSON.

## Objective, for match and verify

*--most-pairs*
	As many pairs as possible, and of those matchings the heaviest.

*--minimize*
	Weights are costs: as many pairs as possible, and of those matchings the
	cheapest. Like *--most-pairs*, it counts edges of any sign, and implies
	*--exact* unless *--gap* is given.

*--unmatched-cost* _X_
	With *--minimize*: the least sum of the pairs' costs and _X_ for each vertex, or
	unit of capacity, that is left out.

*--capacity* _N_|_FILE_
	A vertex may be in up to _N_ pairs. _FILE_ has rows of a label and a count, and
	other labels have 1. Implies *--refine*. Only a bipartite graph can then be
	solved exactly.

*--source-capacity*, *--target-capacity* _N_|_FILE_
	The same for one side of a bipartite graph, in the place of *--capacity*.

## Rules, for match and verify

Rules come before the objective, which picks among the matchings that obey them.
A minimum, *--force* and *--spread* make edges of any sign count, and imply
*--exact* unless *--gap* is given. If no matching obeys the rules, the run exits
1 and says which vertices compete for which, and by how many pairs they fall
short. Without sides, a minimum is 0 or 1, and neither it nor *--force* goes
with capacities.

*--minimum* _N_|_FILE_
	A vertex must be in at least _N_ pairs, which its capacity must allow. _FILE_
	has rows of a label and a count, and other labels have 0. *--minimum 1* asks
	for a perfect matching.

*--source-minimum*, *--target-minimum* _N_|_FILE_
	The same for one side of a bipartite graph, in the place of *--minimum*.

*--forbid* _FILE_
	The pairs in the first two columns are not edges. With sides, the source
	comes first. The table may have a header and be compressed. A pair that is
	not in the graph is passed over. It works in every mode.

*--force* _FILE_
	These pairs must be matched. One that is not in the graph, is forbidden or is
	beyond a capacity is an error. A first row of words that are no labels is
	taken for a header.

*--spread* source|target
	With *--minimize* or *--most-pairs*: as many vertices of that side as possible
	get a first partner, then as many as possible a second, and so on.

## Points, for convert, match, verify and info

*--points*
	Each row of a table or of a NumPy .npy array is a point, and each pair of
	points an edge whose cost is their distance. One input is paired within
	itself; two are the sources and the targets. Implies *--minimize*, and for
	*convert* *--signed*. A TSPLIB file has its own distance, and needs this option
	only if it comes from a pipe. A _COLUMN_ is a name, or a number from 1.

*--id-column* _COLUMN_|none
	The labels. The default is the row names or a column named like an id, and
	else the row's number from 1.

*--features* _COLUMN_,...
	The coordinates. The default is every column of numbers that no other option
	names and that is not named like an id. The summary lists them. With two
	sides, it and the report's *balance* give each one's standardised mean
	difference, before and after matching.

*--metric* _NAME_
	euclidean (default), sqeuclidean, manhattan, cosine, haversine or mahalanobis.
	Haversine takes latitude and longitude in degrees, in that order unless their
	names say otherwise, and gives km. Mahalanobis uses the covariance within the
	sides, and drops a constant or collinear feature with a warning.

*--group* _COLUMN_=_VALUE_
	Split one input: rows with this value are the sources, and the others the
	targets.

*--within* _COLUMN_
	Only rows with the same value here may pair. May be repeated.

*--caliper* _COLUMN_=_X_
	Only rows that differ by at most _X_ here may pair. May be repeated.

*--max-distance* _X_
	Only rows at most _X_ apart may pair.

## Input, for convert, match, verify and info

*--format* _NAME_
	edgelist, csv, tsv, matrix, ranked, mtx, dimacs, metis, dimacs10 or sme. For raw
	little-endian records: u32u32, u32u32f32, u64u64f64 or i64i64.

*--source-column*, *--target-column*, *--weight-column* _COLUMN_
	A name, or a number from 1. A weight column of *none* makes every weight 1.

*--header*, *--no-header*
	Whether the first row names the columns.

*--skip-rows* _N_
	Pass over the first _N_ lines of each part.

*--delimiter* tab|comma|semicolon|pipe|space|_TEXT_; *--decimal* point|comma
	Override the guess.

*--quotes*, *--no-quotes*
	Whether double quotes enclose fields, or are part of the labels.

*--weight-map* _WORD_=_NUMBER_,...
	Weights for words, as in yes=2,maybe=1. Another word is an error, unless
	*--missing* names it.

*--missing* _TEXT_
	Drop and count the rows that have this as an end or as the weight. May be
	repeated. Of points, drop the rows that have it in any column in use; in an
	array, any _TEXT_ drops those with NaN too.

*--numeric-labels*
	42, 42.0 and 4.2e1 are one vertex, printed 42.

*--fold-labels*
	Labels that differ only in case, Unicode normal form or kind of space are one
	vertex, printed as first seen. Files of capacities are read likewise.

*--text-labels*
	Labels are meant as they stand, even NA or 4,7: raise no doubts about them.

*--comments*, *--no-comments*
	Whether lines that start with # or % are comments, or edges too.

*--no-decompress*
	For raw records that happen to start like gzip or zstd.

*--bipartite*, *--no-bipartite*
	Whether a source and a target with the same label are different vertices.

*--abs*
	Use magnitudes. Otherwise negative weights are dropped, as zeros and loops are.

*--weights* exact|f32
	Round weights to single precision, for a smaller file.

*--strict*
	A warning about the input is an error.

## Reading, for convert, match, verify and dump

*--io* uring|pread
	By default io_uring, or pread with a notice where that is not allowed.

*--direct*, *--no-direct*
	Whether to bypass the page cache where possible. The default is to do so.

*--buffers* 1|2; *--buffer-size* _SIZE_; *--queue-depth* _N_
	By default two buffers of 8M, each filled by 8 requests, or 2 on a hard disk.
	Elsewhere, a file below 512M gets buffers of 2M.

*--read-limit* _SIZE_
	Read no more than this a second, to spare a shared disk.

*--threads* _N_
	The most threads that compute; 1 does everything on one. The default is the
	number of cores that the process may use, within any cgroup quota. Results do
	not depend on it. generate takes it too.

*--simd* none|avx2|auto
	The widest vector instructions to use.

## convert

*--signed*
	Keep weights of zero or less, as *--minimize* and *--most-pairs* need. The edge
	file then has version 2.

*--merge* sum|max|min|mean|none
	Write one edge for each pair, with the sum, largest, smallest or mean of its
	rows' weights. The default is none. Without *--bipartite*, a,b and b,a are one
	pair. Rows of any sign count, and a result of zero or less is dropped unless
	*--signed* is given. The input may be larger than memory.

*--memory* _SIZE_
	With *--merge*: the most memory that the process may use. The default is half
	of what is available. If the labels and buffers need more than a given _SIZE_,
	the run exits 3.

*--scratch* _DIR_
	With *--merge*: the folder for the rows that do not fit in memory, at 16 bytes
	each. Nothing is left there.

*--block-edges* _N_
	The edges in each block, up to the default of 64K. generate takes it too.

## Other commands

*--matching* _FILE_
	verify: also check that these pairs are edges with these weights, and are
	disjoint or within the capacities.

*--certificate* _FILE_
	verify: also check this proof, and show the share of the optimum that it
	proves. For a matching that it does not prove optimal, show the possible loss.

*--model* uniform|rmat; *--vertices* _N_; *--edges* _M_; *--seed* _S_
	generate: the graph. The defaults are uniform and seed 1.

*--seconds* _N_; *--repeats* _N_
	bench: the time budget (default 60), and the runs of each setting (default 3).

*--json*
	info and bench: print one JSON object.

# SEVERAL MACHINES

*shadowmatch-mpi*, started by *mpirun* or *srun*, has *match* and *verify* with the
same options. Each rank reads one range of an uncompressed edge file, and rank 0
writes the outputs. The vertices must still fit on one machine. *--memory* is the
limit of each rank.

*--exact* gives the same weight for any number of ranks. Plain *match* merges a
matching of each range, so its guarantee is weaker by the number of ranks.
*verify* stops at the first damage. With *--checkpoint*, rank 0 saves between
passes only, and not on a signal. Points must be in files, which every rank reads
whole.

# EXIT STATUS

*0*
	Success.

*1*
	The data is at fault: an unreadable line, a damaged file, a failed verification,
	rules that no matching obeys, a checkpoint of another graph.

*2*
	Wrong usage, or options other than those of the checkpoint.

*3*
	The system is at fault: a missing file, an I/O error, a full disk, no memory.

# ENVIRONMENT

*NO_COLOR*
	If set and not empty, no colours are used.

*TMPDIR*
	The default for *--scratch*; without it, /var/tmp.

# EXAMPLES

Find the heaviest matching, and check its proof:

```
shadowmatch convert edges.csv -o graph.sme
shadowmatch match graph.sme --exact -o matching.tsv --certificate proof.tsv
shadowmatch verify graph.sme --matching matching.tsv --certificate proof.tsv
```

Add up the rows of each pair in a log, and match the totals in a run that can be
stopped and given again:

```
shadowmatch convert log.csv --merge sum -o totals.sme
shadowmatch match totals.sme --exact --checkpoint run.ck -o matching.tsv
```

Give each worker a job at the least total cost, and each treated patient a
similar control:

```
shadowmatch match costs.csv --bipartite --minimize
shadowmatch match study.csv --points --group treated=1 --metric mahalanobis
```
