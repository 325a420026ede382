/* shadowmatch generate. */
#include "cli.h"

static sm_status generate(cli_run *run)
{
    const char *model = flag_value(run, "model");
    uint64_t vertices = 0, edges = 0, seed = 1;
    TRY(require_flag(run, "vertices"));
    TRY(require_flag(run, "edges"));
    TRY(require_flag(run, "output"));
    TRY(flag_count(run, "vertices", &vertices));
    TRY(flag_count(run, "edges", &edges));
    TRY(flag_count(run, "seed", &seed));
    TRY(sm_source_generate(&run->source, model ? model : "uniform", vertices, edges, seed,
                           run->options, &run->error));
    return write_edge_file(run);
}

static const cli_flag generate_flags[] = {
    {"model", 0, "NAME", "uniform (default) or rmat", true},
    {"vertices", 0, "N", "such as 1000000, or 1M for 2^20", true},
    {"edges", 0, "M", "such as 1G for 2^30", true},
    {"seed", 0, "S", "the same seed gives the same file (default 1)", true},
    {"threads", 0, "N", "the most to use (default: one a core)", false},
    {0},
};

const cli_command generate_command = {
    .name = "generate",
    .synopsis = "--vertices N --edges M -o OUT.sme [OPTION]...",
    .summary = "Write a reproducible random graph",
    .example = "--model rmat --vertices 1M --edges 16M -o rmat.sme",
    .flags = {generate_flags, writing_flags, common_flags},
    .execute = generate,
};
