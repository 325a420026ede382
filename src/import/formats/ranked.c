/* Ranked choices: a row is a label and what it chooses, best first. An edge's weight is its place,
 * from 1. The choosers and the chosen are two sides. */
#include "import/formats/importer.h"

typedef struct ranked {
    sm_label chooser;
    size_t next, end; /* among the fields of the current row */
} ranked;

static bool is_choice(const sm_options *options, sm_field field)
{
    return field.length > 0 && !sm_is_missing(options, field);
}

/* One who chooses nothing is a vertex all the same, and is left out. */
static sm_status read_chooser(sm_importer *importer, ranked *self, sm_error *error)
{
    const sm_field *fields = importer->text.row.fields;
    SM_TRY(sm_importer_label(importer, fields[0], 0, &self->chooser, error));
    for (size_t rank = 1; rank < self->end; rank++)
        if (is_choice(importer->options, fields[rank]))
            return SM_OK;
    return sm_labels_append(&importer->collector->declared.names, self->chooser, false, error);
}

/* The row stays as it is split until its last choice is read. An empty cell keeps its place. */
static sm_status read_choice(sm_importer *importer, sm_error *error)
{
    ranked *self = importer->state;
    sm_text *text = &importer->text;
    if (self->next >= self->end) {
        SM_TRY(sm_text_next(text, error));
        importer->ended = text->ended;
        self->next = 1;
        self->end = text->row.filled;
        if (text->ended || sm_is_missing(importer->options, text->row.fields[0]))
            return SM_OK;
        return read_chooser(importer, self, error);
    }
    const size_t rank = self->next++;
    const sm_field field = text->row.fields[rank];
    if (!is_choice(importer->options, field) ||
        sm_is_missing(importer->options, text->row.fields[0])) {
        importer->collector->dropped.missing++;
        return SM_OK;
    }
    sm_label choice;
    SM_TRY(sm_importer_label(importer, field, 1, &choice, error));
    return sm_importer_collect(importer, self->chooser, choice,
                               importer->weighted == SM_YES ? (double)rank : 1, error);
}

static sm_status adopt_reading(sm_importer *importer, const sm_table_reading *reading,
                               sm_error *error)
{
    const sm_options *options = importer->options;
    bool ignore_weights;
    SM_TRY(sm_importer_fixed_columns(importer, "a list of ranked choices", &ignore_weights, error));
    if (!ignore_weights && options->minimize != SM_YES && options->keeps_signs != SM_YES)
        sm_note(
            importer->notes, SM_NOTICE_UNDERSTOOD,
            "%s: the weights are ranks, so the last choices win unless match is given --minimize",
            importer->text.name);
    sm_importer_adopt(importer, reading);
    importer->weighted = ignore_weights ? SM_NO : SM_YES;
    importer->bipartite = importer->has_labels = true;
    return SM_OK;
}

sm_status sm_open_ranked(sm_importer *importer, sm_error *error)
{
    ranked *self = sm_importer_start(importer, sizeof *self, read_choice, error);
    if (!self)
        return SM_SYSTEM;
    sm_preamble preamble = {0};
    sm_table_reading reading;
    SM_TRY(sm_importer_guess(importer, &preamble, &reading, error));
    if (preamble.edge_like_comments > 0 && importer->options->comments == SM_AUTO)
        sm_doubt(importer->notes,
                 "%s:%" PRIu64 ": a comment that looks like a row was passed over; if labels start "
                 "with # or %%, say --no-comments, or else --comments",
                 importer->text.name, preamble.first_edge_like_comment);
    return adopt_reading(importer, &reading, error);
}
