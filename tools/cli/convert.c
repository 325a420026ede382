/* shadowmatch convert and generate: a source into an edge file. */
#include "terminal.h"

#include <string.h>

static sm_status require(cli_run *run, const char *name)
{
    return flag_value(run, name)
               ? SM_OK
               : FAIL(run, SM_BAD_USAGE, "%s needs --%s", run->command->name, name);
}

static sm_status write_edge_file(cli_run *run)
{
    const char *path = flag_value(run, "output");
    TRY(open_output(run, 0, path));
    TRY(sm_write_edge_file(run->outputs[0], run->source, &run->error));
    TRY(sm_output_commit(run->outputs[0], &run->error));
    say_graph(run->source);
    say("wrote     %s in %s", strcmp(path, "-") == 0 ? "standard output" : path,
        duration(seconds_now() - run->started).text);
    return SM_OK;
}

static sm_status convert(cli_run *run)
{
    TRY(require(run, "output"));
    TRY(sm_source_open(&run->source, run->operands, run->operand_count, run->options, &run->error));
    return write_edge_file(run);
}

static sm_status generate(cli_run *run)
{
    const char *model = flag_value(run, "model");
    uint64_t vertices = 0, edges = 0, seed = 1;
    TRY(require(run, "vertices"));
    TRY(require(run, "edges"));
    TRY(require(run, "output"));
    TRY(flag_count(run, "vertices", &vertices));
    TRY(flag_count(run, "edges", &edges));
    TRY(flag_count(run, "seed", &seed));
    TRY(sm_source_generate(&run->source, model ? model : "uniform", vertices, edges, seed,
                           run->options, &run->error));
    return write_edge_file(run);
}

#define WRITING_FLAGS                                                                              \
    {"output", 'o', "FILE", "the edge file to write; - is standard output", true},                 \
    {                                                                                              \
        "block-edges", 0, "N", "edges a block (default and most: 64K)", false                      \
    }

static const cli_flag convert_flags[] = {WRITING_FLAGS, {0}};

static const cli_flag generate_flags[] = {
    {"model", 0, "NAME", "uniform (default) or rmat", true},
    {"vertices", 0, "N", "such as 1000000, or 1M for 2^20", true},
    {"edges", 0, "M", "such as 1G for 2^30", true},
    {"seed", 0, "S", "the same seed gives the same file (default 1)", true},
    WRITING_FLAGS,
    {"threads", 0, "N", "1 for no helper thread (default 2)", false},
    {0},
};

const cli_command convert_command = {
    .name = "convert",
    .synopsis = "INPUT... -o OUT.sme [OPTION]...",
    .summary = "Turn text or raw edges into an edge file, in one pass",
    .example = "part-1.csv.gz part-2.csv.gz -o graph.sme",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {convert_flags, input_flags, reading_flags, common_flags},
    .execute = convert,
};

const cli_command generate_command = {
    .name = "generate",
    .synopsis = "--vertices N --edges M -o OUT.sme [OPTION]...",
    .summary = "Write a reproducible random graph",
    .example = "--model rmat --vertices 1M --edges 16M -o rmat.sme",
    .flags = {generate_flags, common_flags},
    .execute = generate,
};
