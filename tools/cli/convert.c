/* shadowmatch convert. */
#include "terminal.h"

#include <string.h>

sm_status write_edge_file(cli_run *run)
{
    const char *path = flag_value(run, "output");
    TRY(open_output(run, 0, path));
    TRY(sm_write_edge_file(run->outputs[0], run->source, &run->error));
    TRY(sm_output_commit(run->outputs[0], &run->error));
    say_graph(run);
    say("wrote     %s in %s", strcmp(path, "-") == 0 ? "standard output" : path,
        duration(seconds_now() - run->started).text);
    return SM_OK;
}

static sm_status convert(cli_run *run)
{
    TRY(require_flag(run, "output"));
    TRY(open_source(run, run->operand_count));
    return write_edge_file(run);
}

static const cli_flag convert_flags[] = {
    {"signed", 0, NULL, "keep weights of zero or less, for --minimize\nand --most-pairs", false},
    {0},
};

const cli_command convert_command = {
    .name = "convert",
    .synopsis = "INPUT... -o OUT.sme [OPTION]...",
    .summary = "Turn text or raw edges into an edge file, in one pass",
    .example = "part-1.csv.gz part-2.csv.gz -o graph.sme",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {writing_flags, convert_flags, point_flags, input_flags, reading_flags, common_flags},
    .execute = convert,
};
