#include "import/open.h"

#include "base/bits.h"
#include "import/formats/pieces.h"
#include "import/guess/format.h"
#include "import/guess/labels.h"
#include "import/scan/encoding.h"

#include <stdlib.h>

static const struct format {
    sm_status (*open)(sm_importer *importer, sm_error *error);
    bool is_text, has_cells; /* the second: --missing applies */
} formats[] = {
    [SM_FORMAT_AUTO] = {sm_open_table, true, true},
    [SM_FORMAT_EDGE_LIST] = {sm_open_table, true, true},
    [SM_FORMAT_CSV] = {sm_open_table, true, true},
    [SM_FORMAT_TSV] = {sm_open_table, true, true},
    [SM_FORMAT_MATRIX] = {sm_open_matrix, true, true},
    [SM_FORMAT_RANKED] = {sm_open_ranked, true, true},
    [SM_FORMAT_MATRIX_MARKET] = {sm_open_matrix_market, true, false},
    [SM_FORMAT_DIMACS] = {sm_open_dimacs, true, false},
    [SM_FORMAT_METIS] = {sm_open_metis, true, false},
    [SM_FORMAT_DIMACS10] = {sm_open_metis, true, false},
    [SM_FORMAT_U32_U32] = {sm_open_raw, false, false},
    [SM_FORMAT_U32_U32_F32] = {sm_open_raw, false, false},
    [SM_FORMAT_U64_U64_F64] = {sm_open_raw, false, false},
    [SM_FORMAT_I64_I64] = {sm_open_raw, false, false},
};

static sm_status open_format(sm_importer *importer, sm_error *error)
{
    const sm_options *options = importer->options;
    sm_text *text = &importer->text;
    if (formats[importer->format].is_text) {
        SM_TRY(sm_prepare_text(text, importer->input, error));
        SM_TRY(sm_text_skip_lines(text, options->skip_rows, error));
    }
    if (importer->format == SM_FORMAT_AUTO) {
        sm_sample sample;
        SM_TRY(sm_text_sample(text, &sample, error));
        SM_TRY(sm_guess_format(sample, text->name, &text->row, &importer->format, error));
    }
    const struct format *format = &formats[importer->format];
    if ((options->missing_count > 0 && !format->has_cells) ||
        (options->skip_rows > 0 && !format->is_text))
        return SM_FAIL(error, SM_BAD_USAGE, "%s: %s does not apply to this format",
                       importer->input->file.name,
                       format->is_text || options->missing_count > 0 ? "--missing" : "--skip-rows");
    if (options->weight_map.count > 0 &&
        (!format->has_cells || importer->format == SM_FORMAT_RANKED))
        return SM_FAIL(error, SM_BAD_USAGE, "%s: --weight-map does not apply to this format",
                       importer->input->file.name);
    return format->open(importer, error);
}

/* An infinity is no edge if the objective could never want it. Weights that keep their signs for a
 * later run have no objective yet. */
static void set_weight_rules(sm_weight_rules *rules, const sm_options *options, sm_notes *notes)
{
    const bool known = !sm_ignores_weights(options) &&
                       (sm_has_objective(options) || options->keeps_signs != SM_YES);
    const bool minimize = options->minimize == SM_YES;
    rules->barred[0] = known && minimize;
    rules->barred[1] = known && minimize == (options->magnitudes == SM_YES);
    rules->may_round |= options->round_to_f32 == SM_YES;
    rules->notes = notes;
}

sm_status sm_importer_open(sm_importer **result, sm_input *input, const char *path,
                           sm_import *import, sm_error *error)
{
    sm_importer *importer = *result = sm_allocate(sizeof *importer, error);
    if (!importer)
        return SM_SYSTEM;
    const sm_options *options = input->reading->options;
    importer->input = input;
    importer->path = path;
    importer->options = options;
    importer->notes = &input->reading->notes;
    importer->import = import;
    importer->collector = &import->collector;
    importer->format = options->format;
    importer->simd = sm_simd_available(options->simd);
    importer->has_vbmi2 = sm_vbmi2_available(options->simd);
    importer->bipartite = options->bipartite == SM_YES;
    importer->weighted = SM_AUTO;
    importer->text.weights = &import->weights;
    set_weight_rules(&import->weights, options, importer->notes);
    sm_status status = open_format(importer, error);
    import->has_labels |= importer->has_labels;
    if (status != SM_OK) {
        sm_importer_close(importer);
        *result = NULL;
    }
    return status;
}

sm_status sm_importer_fill(sm_importer *importer, sm_error *error)
{
    /* Progress and cancellation must not wait on a long run of dropped edges. */
    sm_import *import = importer->import;
    sm_collector *collector = importer->collector;
    const sm_window *window = importer->input->window;
    const uint64_t pause_at = import->preview ? SM_SAMPLE_SIZE : window->offset + 16 * SM_MIB;
    while (!importer->ended && sm_collector_room(collector) >= SM_STEP_EDGES &&
           window->offset < pause_at)
        SM_TRY(importer->read(importer, error));
    importer->ended |= import->preview && window->offset >= pause_at;
    sm_status status = sm_collector_flush(collector, error);
    if (status == SM_BAD_DATA)
        sm_error_prefix(error, "%s: ", importer->input->file.name);
    SM_TRY(status);
    import->sides.mixed |= !importer->may_have_sides || importer->bipartite;
    return sm_sides_watch(&import->sides, collector->edges, collector->index.labels->count, error);
}

void sm_importer_close(sm_importer *importer)
{
    if (!importer)
        return;
    sm_pieces_free(importer);
    if (importer->close)
        importer->close(importer->state);
    free(importer->state);
    free(importer);
}

void sm_import_conclude(const sm_import *import, const char *name, const sm_options *options,
                        sm_notes *notes)
{
    const sm_collector *collector = &import->collector;
    const sm_sides *sides = &import->sides;
    if (import->has_labels && options->text_labels == SM_NO)
        sm_doubt_labels(&collector->index, name, notes);
    if (collector->index.bipartite || options->bipartite != SM_AUTO)
        return;
    const uint64_t loops = collector->dropped.loops;
    if (import->id_kinds == SM_TWO_KINDS ? loops > 0 || sides->mixed
                                         : import->id_kinds == SM_PERHAPS_TWO_KINDS && loops > 0)
        sm_doubt(notes,
                 "%s: %s seem to number different things, but equal numbers were read as one "
                 "vertex%s; to keep them apart say --bipartite, or else --no-bipartite",
                 name, import->end_names,
                 loops ? ", and rows with two equal ones dropped as loops" : "");
    else if (!sides->mixed && sides->edges > 1 && loops == 0)
        sm_note(notes, SM_NOTICE_UNDERSTOOD,
                "%s: no label is in both columns%s; with --bipartite, each matched pair keeps "
                "their order",
                name, sides->edges > SM_EDGES_WATCHED ? " of the first million rows" : "");
}

void sm_import_free(sm_import *import)
{
    sm_label_index_free(&import->collector.index);
    sm_region_free(&import->sides.seen);
}
