#include "import/formats/table.h"

#include <stdlib.h>

static bool misses_a_number(const sm_options *options)
{
    for (size_t i = 0; i < options->missing_count; i++)
        if (sm_is_numeric(
                (sm_field){.text = options->missing[i], .length = strlen(options->missing[i])}))
            return true;
    return false;
}

static bool has_distinct_columns(const sm_table_reading *reading)
{
    const size_t *ends = reading->columns.ends, weight = reading->columns.weight;
    return ends[0] != ends[1] && ends[0] != weight && ends[1] != weight &&
           sm_max(ends[0], ends[1]) < reading->width &&
           (weight == SM_NO_COLUMN || weight < reading->width);
}

static void plan_fast_lane(sm_table *self, const sm_options *options)
{
    const sm_table_reading *reading = &self->reading;
    const sm_columns *columns = &reading->columns;
    const sm_dialect dialect = reading->survey.dialect;
    const bool weighted = columns->weight != SM_NO_COLUMN;
    const size_t used = columns->ends[0] + 2 + weighted;
    const bool plain = strchr(" \t,;|\1", dialect.delimiter) && !dialect.rest && !dialect.frame &&
                       !dialect.brackets && !(reading->point == ',' && dialect.delimiter == ',');
    const bool regular = plain && !reading->key && options->weight_map.count == 0 &&
                         !self->preamble.dynamic && reading->width >= columns->least &&
                         reading->width <= columns->most;
    const bool side_by_side = columns->ends[1] == columns->ends[0] + 1 &&
                              (!weighted || columns->weight == used - 1) && reading->width >= used;
    self->shape = (sm_row_shape){.delimiter = dialect.delimiter,
                                 .numeric = regular && side_by_side && !misses_a_number(options),
                                 .table = regular && has_distinct_columns(reading) &&
                                                  !sm_survey_is_decorated(&reading->survey)
                                              ? reading
                                              : NULL,
                                 .options = options,
                                 .weighted = weighted,
                                 .before = columns->ends[0],
                                 .after = reading->width - used,
                                 .last_u = SM_LABEL_NUMBER_LIMIT - 1,
                                 .last_v = SM_LABEL_NUMBER_LIMIT - 1};
}

static void adopt_reading(sm_importer *importer, sm_table *self)
{
    const sm_table_reading *reading = &self->reading;
    sm_import *import = importer->import;
    sm_text *text = &importer->text;
    sm_importer_adopt(importer, reading);
    if (reading->names_costs && importer->options->minimize != SM_YES &&
        importer->options->keeps_signs != SM_YES && !import->has_labels)
        sm_note(importer->notes, SM_NOTICE_UNDERSTOOD,
                "%s: the weights are named like costs, but are maximised unless match is given "
                "--minimize",
                text->name);
    if (reading->header.width > 0)
        import->header = reading->header;
    if (reading->id_kinds > import->id_kinds) {
        import->id_kinds = reading->id_kinds;
        memcpy(import->end_names, reading->end_names, sizeof import->end_names);
    }
    const sm_labels *labels = importer->collector->index.labels; /* NULL in the first part */
    self->earlier_vertices = labels ? (uint32_t)labels->count : 0;
    importer->has_labels = importer->may_have_sides = true;
    plan_fast_lane(self, importer->options);
}

sm_status sm_open_table(sm_importer *importer, sm_error *error)
{
    sm_table *self = sm_importer_start(importer, sizeof *self, sm_table_read_rows, error);
    if (!self)
        return SM_SYSTEM;
    SM_TRY(sm_importer_guess(importer, &self->preamble, &self->reading, error));
    importer->bipartite |= self->preamble.bipartite;
    if (!self->reading.is_matrix) {
        adopt_reading(importer, self);
        return SM_OK;
    }
    const sm_survey survey = self->reading.survey;
    free(self);
    return sm_open_surveyed_matrix(importer, &survey, error);
}
