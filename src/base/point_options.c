#include "base/point_options.h"

#include "base/number.h"

sm_status sm_set_features(char *field, const char *value, sm_error *error)
{
    const size_t length = strlen(value);
    if (length >= SM_FEATURES_SIZE)
        return SM_FAIL(error, SM_BAD_USAGE, "features takes up to %d bytes", SM_FEATURES_SIZE - 1);
    if (length == 0 || *value == ',' || value[length - 1] == ',' || strstr(value, ",,"))
        return SM_FAIL(error, SM_BAD_USAGE, "features \"%s\" is not a list of columns, as in x,y",
                       value);
    memcpy(field, value, length + 1);
    return SM_OK;
}

sm_status sm_set_group(char *field, const char *value, sm_error *error)
{
    const char *equals = strchr(value, '=');
    if (!equals || equals == value || !equals[1] || strlen(value) >= SM_COLUMN_NAME_SIZE)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "group \"%s\" is not a column and a value, as in treated=1", value);
    memcpy(field, value, strlen(value) + 1);
    return SM_OK;
}

static sm_status add_condition(sm_conditions *list, const char *option, const char *column,
                               size_t length, double width, sm_error *error)
{
    if (list->count == SM_MOST_CONDITIONS || length == 0 || length >= SM_COLUMN_NAME_SIZE)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "%s takes up to %d columns, each named in 1 to %d bytes", option,
                       SM_MOST_CONDITIONS, SM_COLUMN_NAME_SIZE - 1);
    memcpy(list->columns[list->count], column, length);
    list->columns[list->count][length] = '\0';
    list->widths[list->count++] = width;
    return SM_OK;
}

sm_status sm_add_within(sm_conditions *within, const char *value, sm_error *error)
{
    return add_condition(within, "within", value, strlen(value), 0, error);
}

static bool parse_size(const char *text, double *size)
{
    return sm_parse_number(text, strlen(text), '.', size) == SM_NUMBER_OK && *size >= 0;
}

sm_status sm_add_caliper(sm_conditions *calipers, const char *value, sm_error *error)
{
    const char *equals = strrchr(value, '=');
    double width;
    if (!equals || !parse_size(equals + 1, &width))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "caliper \"%s\" is not a column and a number from 0, as in age=3", value);
    return add_condition(calipers, "caliper", value, (size_t)(equals - value), width, error);
}

sm_status sm_set_max_distance(double *field, const char *value, sm_error *error)
{
    double distance;
    if (!parse_size(value, &distance))
        return SM_FAIL(error, SM_BAD_USAGE, "max-distance \"%s\" is not a number from 0", value);
    *field = distance;
    return SM_OK;
}

const char *sm_option_for_point_tables(const sm_options *options)
{
    return *options->id_column                  ? "--id-column"
           : *options->features                 ? "--features"
           : options->metric != SM_METRIC_UNSET ? "--metric"
           : *options->group                    ? "--group"
           : options->within.count > 0          ? "--within"
           : options->calipers.count > 0        ? "--caliper"
                                                : NULL;
}

static const char *option_for_edges(const sm_options *options)
{
    const sm_format format = options->format;
    const bool table =
        format == SM_FORMAT_AUTO || format == SM_FORMAT_CSV || format == SM_FORMAT_TSV;
    return *options->source_column           ? "--source-column"
           : *options->target_column         ? "--target-column"
           : *options->weight_column         ? "--weight-column"
           : options->weight_map.count > 0   ? "--weight-map"
           : options->magnitudes == SM_YES   ? "--abs"
           : options->round_to_f32 == SM_YES ? "--weights f32"
           : options->fold_labels == SM_YES  ? "--fold-labels"
           : !table                          ? "a --format other than csv or tsv"
                                             : NULL;
}

sm_status sm_options_check_points(const sm_options *options, size_t inputs, sm_error *error)
{
    const char *idle = option_for_edges(options);
    const bool sides = inputs == 2 || *options->group;
    if (idle)
        return SM_FAIL(error, SM_BAD_USAGE, "%s does not apply to points", idle);
    if (inputs == 0 || inputs > 2)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "points come from one input, or from one for each side, and not from %zu",
                       inputs);
    if (inputs == 2 && *options->group)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "--group splits one input, but two are already the sides");
    if (options->bipartite == (sides ? SM_NO : SM_YES))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "--%sbipartite does not apply to points, whose sides come from --group or "
                       "from two inputs",
                       sides ? "no-" : "");
    return SM_OK;
}

sm_status sm_options_check_edges(const sm_options *options, sm_error *error)
{
    const char *idle =
        isfinite(options->max_distance) ? "--max-distance" : sm_option_for_point_tables(options);
    return idle ? SM_FAIL(error, SM_BAD_USAGE, "%s needs --points", idle) : SM_OK;
}
