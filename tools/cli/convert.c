/* shadowmatch convert. */
#include "terminal.h"

#include <string.h>

static bool merges(const cli_run *run)
{
    const char *how = flag_value(run, "merge");
    return how && strcmp(how, "none") != 0;
}

sm_status write_edge_file(cli_run *run)
{
    const char *path = flag_value(run, "output");
    TRY(open_output(run, 0, path));
    TRY(sm_write_edge_file(run->outputs[0], run->source, &run->error));
    TRY(sm_output_commit(run->outputs[0], &run->error));
    if (merges(run))
        say("merged    %s into %s, by their %s",
            counted(sm_source_get(run->source, SM_SOURCE_MERGED_ROWS), "row", "rows").text,
            counted(sm_source_get(run->source, SM_SOURCE_MERGED_PAIRS), "pair", "pairs").text,
            flag_value(run, "merge"));
    say_graph(run);
    say("wrote     %s in %s", strcmp(path, "-") == 0 ? "standard output" : path,
        duration(seconds_now() - run->started).text);
    return SM_OK;
}

static sm_status convert(cli_run *run)
{
    TRY(require_flag(run, "output"));
    if (flag_value(run, "scratch") && !merges(run))
        caution("--scratch has no effect without --merge");
    TRY(open_source(run, run->operand_count));
    return write_edge_file(run);
}

static const cli_flag convert_flags[] = {
    {"signed", 0, NULL, "keep weights of zero or less, for --minimize\nand --most-pairs", false},
    {"merge", 0, "HOW", "one edge for each pair, with the sum, max, min\nor mean of its rows",
     false},
    {"memory", 0, "SIZE", "the most to use, as in 4G (default: half of what\nis available)", false},
    {"scratch", 0, "DIR",
     "where --merge keeps what does not fit\n(default: $TMPDIR, else /var/tmp)", false},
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
