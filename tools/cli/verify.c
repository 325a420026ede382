/* shadowmatch verify. */
#include "terminal.h"

static sm_status verify(cli_run *run)
{
    const char *path = run->operands[0], *matching = flag_value(run, "matching");
    sm_file_info info;
    TRY(sm_verify(path, matching, run->options, &info, sizeof info, &run->error));
    double seconds = seconds_now() - run->started;
    say("%s: intact, %s in %s; %s at %s/s", path, counted(info.edges, "edge", "edges").text,
        counted(info.blocks, "block", "blocks").text, duration(seconds).text,
        with_prefix((double)info.bytes / seconds, "B").text);
    if (matching)
        say("%s: a matching of this graph, with the right weights", matching);
    return SM_OK;
}

static const cli_flag verify_flags[] = {
    {"matching", 0, "FILE", "also check that this is a matching of the graph", true},
    {0},
};

const cli_command verify_command = {
    .name = "verify",
    .synopsis = "FILE.sme [OPTION]...",
    .summary = "Check every byte of an edge file and list the damage",
    .example = "graph.sme --matching matching.tsv",
    .least_operands = 1,
    .most_operands = 1,
    .flags = {verify_flags, reading_flags, common_flags},
    .execute = verify,
};
