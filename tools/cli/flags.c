/* The flags that several commands share, and the help that lists them. */
#include "cli.h"

const cli_flag writing_flags[] = {
    {"output", 'o', "FILE", "the edge file to write; - is standard output", true},
    {"block-edges", 0, "N", "edges a block (default and most: 64K)", false},
    {0},
};

const cli_flag objective_flags[] = {
    {"most-pairs", 0, NULL, "as many pairs as possible, then the heaviest", false},
    {"minimize", 0, NULL, "as many pairs as possible, then the cheapest", false},
    {"unmatched-cost", 0, "X", "for --minimize: a vertex may stay out at this cost", false},
    {"capacity", 0, "N|FILE", "the pairs that a vertex may be in (default 1)", false},
    {"source-capacity", 0, "N|FILE", "the same for one side of a bipartite graph", false},
    {"target-capacity", 0, "N|FILE", "and for the other", false},
    {0},
};

const cli_flag rule_flags[] = {
    {"minimum", 0, "N|FILE", "the fewest pairs that a vertex must be in", false},
    {"source-minimum", 0, "N|FILE", "the same for one side of a bipartite graph", false},
    {"target-minimum", 0, "N|FILE", "and for the other", false},
    {"forbid", 0, "FILE", "pairs that are not edges, in two columns", false},
    {"force", 0, "FILE", "pairs that must be matched", false},
    {"spread", 0, "SIDE",
     "source or target: all get a first partner before\nany gets a second, as far as possible",
     false},
    {0},
};

const cli_flag point_flags[] = {
    {"points", 0, NULL,
     "rows are points, and a pair costs its distance;\ntwo inputs are the two sides", false},
    {"id-column", 0, "COLUMN", "the labels, or none to number the rows", false},
    {"features", 0, "A,B,C", "the coordinates (default: all other numbers)", false},
    {"metric", 0, "NAME",
     "euclidean (default), sqeuclidean, manhattan,\ncosine, haversine or mahalanobis", false},
    {"group", 0, "COLUMN=VALUE", "these rows are the sources, the others targets", false},
    {"within", 0, "COLUMN", "pair only rows equal here; may be repeated", false},
    {"caliper", 0, "COLUMN=X", "pair only rows within X here; may be repeated", false},
    {"max-distance", 0, "X", "pair only rows at most X apart", false},
    {0},
};

const cli_flag input_flags[] = {
    {"format", 0, "NAME",
     "edgelist, csv, tsv, matrix, ranked, mtx, dimacs,\nmetis, dimacs10 or sme; for raw records\n"
     "u32u32, u32u32f32, u64u64f64 or i64i64",
     false},
    {"weight-column", 0, "COLUMN", "a name, a number from 1, or none", false},
    {"weight-map", 0, "LIST", "weights for words, as in yes=2,maybe=1", false},
    {"source-column", 0, "COLUMN", "the first end of each edge", false},
    {"target-column", 0, "COLUMN", "the second end of each edge", false},
    {"header", 0, NULL, "the first row names the columns", false},
    {"no-header", 0, NULL, "the first row is an edge", false},
    {"skip-rows", 0, "N", "pass over the first N lines", false},
    {"delimiter", 0, "TEXT", "tab, comma, semicolon, pipe, space, or any text", false},
    {"decimal", 0, "MARK", "point or comma", false},
    {"no-quotes", 0, NULL, "double quotes are part of the labels", false},
    {"quotes", 0, NULL, "they enclose fields, whatever those hold", false},
    {"missing", 0, "TEXT", "drop rows with this end or weight; may be repeated", false},
    {"numeric-labels", 0, NULL, "42, 42.0 and 4.2e1 are one vertex", false},
    {"fold-labels", 0, NULL, "ignore case, Unicode normal form and kind of space", false},
    {"text-labels", 0, NULL, "labels are meant as they stand, even NA", false},
    {"comments", 0, NULL, "lines that start with # or % are never edges", false},
    {"no-comments", 0, NULL, "lines that start with # or % are edges too", false},
    {"no-decompress", 0, NULL, "do not look for gzip or zstd", false},
    {"bipartite", 0, NULL, "sources and targets are different vertices", false},
    {"no-bipartite", 0, NULL, "they are the same, whatever the columns' names", false},
    {"abs", 0, NULL, "use the magnitude of each weight", false},
    {"weights", 0, "KIND", "exact (default), or f32 to round them", false},
    {"strict", 0, NULL, "a warning about the input is an error", false},
    {0},
};

const cli_flag reading_flags[] = {
    {"io", 0, "ENGINE", "uring or pread (default: uring if allowed)", false},
    {"direct", 0, NULL, "bypass the page cache if possible (default)", false},
    {"no-direct", 0, NULL, "read through the page cache", false},
    {"buffer-size", 0, "SIZE", "of each read buffer (default 8M; 2M below 512M)", false},
    {"queue-depth", 0, "N", "requests a buffer (default 8; 2 on a hard disk)", false},
    {"buffers", 0, "N", "1 or 2 (default 2)", false},
    {"read-limit", 0, "SIZE", "read no more than this a second", false},
    {"threads", 0, "N", "the most to use (default: one a core)", false},
    {"simd", 0, "LEVEL", "none, avx2 or auto (default)", false},
    {0},
};

const cli_flag common_flags[] = {
    {"quiet", 'q', NULL, "print errors only", true},
    {"help", 'h', NULL, "show this help", true},
    {"version", 'V', NULL, "show the version", true},
    {0},
};

static void print_flag(const cli_flag *entry)
{
    enum { HELP_COLUMN = 30 };
    int width = entry->letter ? printf("  -%c", entry->letter) : printf("    ");
    if (entry->name[1])
        width += printf("%s --%s", entry->letter ? "," : " ", entry->name);
    if (entry->argument)
        width += printf(" %s", entry->argument);
    if (width >= HELP_COLUMN)
        printf("\n%*s", HELP_COLUMN, "");
    else
        printf("%*s", HELP_COLUMN - width, "");
    for (const char *c = entry->help; *c; c++)
        printf("%c%*s", *c, *c == '\n' ? HELP_COLUMN : 0, "");
    putchar('\n');
}

void print_help(const cli_run *run)
{
    const cli_command *command = run->command;
    printf("Usage: %s %s %s\n%s.\n", run->program->name, command->name, command->synopsis,
           command->summary);
    for (size_t group = 0; group < MAX_FLAG_GROUPS && command->flags[group]; group++) {
        const cli_flag *flags = command->flags[group];
        printf("\n%s\n", flags == input_flags
                             ? "Input (detected unless given; - is standard input):"
                         : flags == writing_flags   ? "Output:"
                         : flags == objective_flags ? "Objective:"
                         : flags == rule_flags      ? "Rules (they come before the objective):"
                         : flags == point_flags     ? "Points (a table, .npy or TSPLIB):"
                         : flags == reading_flags   ? "Reading:"
                         : flags == common_flags    ? "General:"
                                                    : "Options:");
        for (const cli_flag *entry = flags; entry->name; entry++)
            print_flag(entry);
    }
    printf("\nExample:\n  %s %s %s\n", run->program->name, command->name, command->example);
}
