/* shadowmatch info. */
#include "points.h"
#include "terminal.h"

#include <string.h>

enum { EDGES_SHOWN = 10, LABEL_SHOWN = 200 };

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

/* How the start of a text was read. */
typedef struct preview {
    cli_run *run;
    char reading[4096]; /* the library's mentions, a line each */
    sm_edge edges[EDGES_SHOWN];
    size_t count;
} preview;

static void take_notice(void *context, sm_notice kind, const char *text)
{
    preview *seen = context;
    const size_t used = strlen(seen->reading);
    if (kind == SM_NOTICE_WARNING)
        caution(text);
    else
        snprintf(seen->reading + used, sizeof seen->reading - used, "%s%s", used ? "\n" : "", text);
}

static sm_status read_preview(preview *seen)
{
    cli_run *run = seen->run;
    sm_batch batch;
    if (run->operand_count > 1 && !has_points(run))
        return FAIL(run, SM_BAD_USAGE, "info has no use for \"%s\"", run->operands[1]);
    TRY(has_points(run)
            ? open_source(run, run->operand_count)
            : sm_source_preview(&run->source, run->operands[0], run->options, &run->error));
    do {
        TRY(sm_source_next(run->source, &batch, &run->error));
        for (size_t i = 0; i < batch.count && seen->count < EDGES_SHOWN; i++)
            seen->edges[seen->count++] = (sm_edge){batch.u[i], batch.v[i], batch.weight[i]};
    } while (batch.count > 0 && !(has_points(run) && seen->count == EDGES_SHOWN));
    return SM_OK;
}

static void print_preview(const preview *seen)
{
    puts(seen->reading);
    if (has_points(seen->run)) {
        const feature_list features = list_features(seen->run->source);
        char safe[4 * sizeof features.text];
        sm_printable(safe, sizeof safe, features.text, strlen(features.text));
        printf("features: %s\n", safe);
    }
    printf("first edges:%s\n", seen->count ? "" : " none");
    for (size_t i = 0; i < seen->count; i++) {
        char text[LABEL_SHOWN];
        for (int end = 0; end < 2; end++) {
            const char *label =
                sm_source_label(seen->run->source, end ? seen->edges[i].v : seen->edges[i].u);
            sm_printable(text, sizeof text, label, strlen(label));
            printf("%s\t", text);
        }
        sm_format_number(text, seen->edges[i].weight);
        puts(text);
    }
}

/* Empties the buffer as it goes, since there may be very many. */
static void print_features(json *out, const sm_source *source)
{
    json_open(out, "features", '[');
    for (size_t i = 0; sm_source_feature(source, i); i++) {
        json_string(out, NULL, sm_source_feature(source, i));
        fputs(out->text, stdout);
        out->used = 0;
    }
    json_close(out, ']');
}

static void print_preview_json(const preview *seen)
{
    sm_source *source = seen->run->source;
    json out = {0};
    json_open(&out, NULL, '{');
    json_string(&out, "reading", seen->reading);
    json_boolean(&out, "bipartite", sm_source_get(source, SM_SOURCE_BIPARTITE));
    json_open(&out, "first_edges", '[');
    for (size_t i = 0; i < seen->count; i++) {
        json_open(&out, NULL, '[');
        for (int end = 0; end < 2; end++) {
            char label[LABEL_SHOWN];
            snprintf(label, sizeof label, "%s",
                     sm_source_label(source, end ? seen->edges[i].v : seen->edges[i].u));
            json_string(&out, NULL, label);
        }
        json_number(&out, NULL, seen->edges[i].weight);
        json_close(&out, ']');
    }
    json_close(&out, ']');
    if (has_points(seen->run))
        print_features(&out, source);
    json_warnings(&out, source);
    json_close(&out, '}');
    fputs(out.text, stdout);
}

static sm_status show_info(cli_run *run)
{
    preview seen = {.run = run};
    sm_file_info info;
    sm_options_on_notice(run->options, take_notice, &seen);
    TRY(read_preview(&seen));
    clear_progress();
    if (!sm_source_file_info(run->source, &info, sizeof info)) {
        (flag_value(run, "json") ? print_preview_json : print_preview)(&seen);
        return SM_OK;
    }
    const uint64_t blocks[] = {info.constant_blocks, info.decimal_blocks, info.f32_blocks,
                               info.f64_blocks};
    (flag_value(run, "json") ? print_json : print_text)(&info, blocks);
    return SM_OK;
}

static const cli_flag info_flags[] = {{"json", 0, NULL, "print one JSON object", true}, {0}};

const cli_command info_command = {
    .name = "info",
    .synopsis = "FILE [OPTION]...",
    .summary = "Describe an edge file, or show how a text would be read",
    .example = "graph.sme --json",
    .least_operands = 1,
    .most_operands = 2,
    .flags = {info_flags, point_flags, input_flags, common_flags},
    .execute = show_info,
};
