/* shadowmatch info. */
#include "json.h"
#include "terminal.h"

static const char *const encoding_names[] = {"constant", "decimal", "f32", "f64"};
enum { ENCODINGS = COUNT_OF(encoding_names) };

static const char *overall_encoding(const uint64_t blocks[ENCODINGS])
{
    const char *name = "none";
    for (size_t i = 0, used = 0; i < ENCODINGS; i++)
        if (blocks[i] > 0)
            name = used++ ? "mixed" : encoding_names[i];
    return name;
}

static void print_json(const sm_file_info *info, const uint64_t blocks[ENCODINGS])
{
    json out = {0};
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, info->checksum);
    json_open(&out, NULL, '{');
    json_count(&out, "version", info->version);
    json_count(&out, "vertices", info->vertices);
    json_count(&out, "edges", info->edges);
    json_boolean(&out, "bipartite", info->bipartite);
    json_boolean(&out, "labelled", info->labelled);
    json_count(&out, "blocks", info->blocks);
    json_string(&out, "encoding", overall_encoding(blocks));
    json_open(&out, "blocks_by_encoding", '{');
    for (size_t i = 0; i < ENCODINGS; i++)
        json_count(&out, encoding_names[i], blocks[i]);
    json_close(&out, '}');
    json_count(&out, "bytes", info->bytes);
    json_string(&out, "checksum", checksum);
    json_close(&out, '}');
    fputs(out.text, stdout);
}

static void print_text(const sm_file_info *info, const uint64_t blocks[ENCODINGS])
{
    printf("version    %" PRIu64 "\nvertices   %" PRIu64 "\nedges      %" PRIu64 "\n",
           info->version, info->vertices, info->edges);
    printf("bipartite  %s\nlabels     %s\n", info->bipartite ? "yes" : "no",
           info->labelled ? "stored" : "the vertex numbers");
    printf("blocks     %" PRIu64 "\nencoding   %s", info->blocks, overall_encoding(blocks));
    for (size_t i = 0; i < ENCODINGS; i++)
        if (blocks[i] > 0)
            printf(", %s %s", counted(blocks[i], "block", "blocks").text, encoding_names[i]);
    printf("\nbytes      %" PRIu64, info->bytes);
    if (info->edges > 0)
        printf(" (%.2f an edge)", (double)info->bytes / (double)info->edges);
    printf("\nchecksum   %016" PRIx64 "\n", info->checksum);
}

static sm_status show_info(cli_run *run)
{
    sm_file_info info;
    TRY(sm_describe(run->operands[0], run->options, &info, sizeof info, &run->error));
    const uint64_t blocks[] = {info.constant_blocks, info.decimal_blocks, info.f32_blocks,
                               info.f64_blocks};
    clear_progress();
    (flag_value(run, "json") ? print_json : print_text)(&info, blocks);
    return SM_OK;
}

static const cli_flag info_flags[] = {{"json", 0, NULL, "print one JSON object", true}, {0}};

const cli_command info_command = {
    .name = "info",
    .synopsis = "FILE.sme [--json]",
    .summary = "Show an edge file's counts, encoding, size and checksum",
    .example = "graph.sme --json",
    .least_operands = 1,
    .most_operands = 1,
    .flags = {info_flags, common_flags},
    .execute = show_info,
};
