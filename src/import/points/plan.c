/* Which columns of a table are the labels, the features and the conditions. */
#include "base/number.h"
#include "import/guess/name_words.h"
#include "import/points/builder.h"

#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_NAME = 1024 };

typedef struct planner {
    sm_point_builder *builder;
    const sm_table_head *head;
    sm_plan *plan;
    bool *taken; /* by an option, or as the labels */
    size_t feature_count;
} planner;

void sm_plan_free(sm_plan *plan)
{
    for (size_t i = 0; i < plan->width; i++)
        free(plan->names[i]);
    free(plan->names);
    free(plan->features);
    *plan = (sm_plan){0};
}

static sm_field field_of(const char *text)
{
    return (sm_field){.text = text, .length = strlen(text)};
}

static sm_status name_columns(sm_plan *plan, const sm_table_head *head, sm_error *error)
{
    plan->names = sm_allocate((head->width + 1) * sizeof *plan->names, error);
    plan->features = sm_allocate((head->width + 1) * sizeof *plan->features, error);
    if (!plan->names || !plan->features)
        return SM_SYSTEM;
    for (; plan->width < head->width; plan->width++) {
        sm_field name = head->columns[plan->width].name;
        name.length = sm_min(name.length, LONGEST_NAME);
        char *copy = plan->names[plan->width] =
            sm_allocate(name.length ? name.length + 1 : SM_LABEL_DIGITS_SIZE, error);
        if (!copy)
            return SM_SYSTEM;
        if (name.length == 0)
            snprintf(copy, SM_LABEL_DIGITS_SIZE, "%zu", plan->width + 1);
        for (size_t i = 0; i < name.length; i += 1U + (name.doubled_quotes && name.text[i] == '"'))
            *copy++ = name.text[i];
    }
    return SM_OK;
}

static bool has_names(const sm_table_head *head)
{
    for (size_t i = 0; i < head->width; i++)
        if (head->columns[i].name.length > 0)
            return true;
    return false;
}

static size_t count_named(const planner *self, sm_field wish, bool exactly, size_t *column)
{
    size_t count = 0;
    for (size_t i = self->head->width; i-- > 0;) {
        const char *name = self->plan->names[i];
        if (self->head->columns[i].name.length > 0 &&
            (exactly ? sm_fields_equal(wish, field_of(name)) : sm_field_is(wish, name))) {
            *column = i;
            count++;
        }
    }
    return count;
}

/* By its name, then by that in any case, then by its number. */
static sm_status find(planner *self, const char *flag, sm_field wish, size_t *column,
                      sm_error *error)
{
    enum { NAMES_SHOWN = 12 };
    const sm_table_head *head = self->head;
    size_t count = count_named(self, wish, true, column);
    uint64_t number;
    if (count == 0)
        count = count_named(self, wish, false, column);
    if (count == 0 && sm_parse_unsigned(wish.text, wish.length, &number) && number >= 1 &&
        number <= head->width) {
        *column = number - 1;
        count = 1;
    }
    if (count == 1) {
        self->taken[*column] = true;
        return SM_OK;
    }
    if (count > 1)
        return SM_FAIL(error, SM_BAD_DATA, "%s: %zu columns are named \"%.*s\"; give %s a number",
                       head->name, count, SM_SHOWN(wish), flag);
    sm_error_set(error, SM_BAD_DATA, "%s: there is no column \"%.*s\" for %s; the columns are ",
                 head->name, SM_SHOWN(wish), flag);
    for (size_t i = 0; i < sm_min(head->width, NAMES_SHOWN); i++)
        sm_error_append(error, "%s%.40s", i ? ", " : "", self->plan->names[i]);
    if (head->width > NAMES_SHOWN)
        sm_error_append(error, " and %zu more", head->width - NAMES_SHOWN);
    return SM_BAD_DATA;
}

static sm_status find_conditions(planner *self, sm_error *error)
{
    const sm_options *options = self->builder->options;
    sm_plan *plan = self->plan;
    const sm_field group = {.text = options->group, .length = strcspn(options->group, "=")};
    plan->group = SM_NO_COLUMN;
    if (group.length > 0)
        SM_TRY(find(self, "--group", group, &plan->group, error));
    for (size_t i = 0; i < options->within.count; i++) {
        SM_TRY(
            find(self, "--within", field_of(options->within.columns[i]), &plan->within[i], error));
        if (plan->within[i] == plan->group)
            return SM_FAIL(error, SM_BAD_USAGE,
                           "--group and --within both name \"%s\", so no rows could pair",
                           plan->names[plan->group]);
    }
    for (size_t i = 0; i < options->calipers.count; i++)
        SM_TRY(find(self, "--caliper", field_of(options->calipers.columns[i]), &plan->calipers[i],
                    error));
    return SM_OK;
}

static sm_status find_listed_features(planner *self, sm_error *error)
{
    for (const char *at = self->builder->options->features; *at; at += *at == ',') {
        sm_field wish = {.text = at, .length = strcspn(at, ",")};
        size_t column = 0;
        at += wish.length;
        while (count_named(self, wish, true, &column) == 0 && sm_field_skip(&wish, " "))
            continue;
        SM_TRY(find(self, "--features", wish, &column, error));
        for (size_t i = 0; i < self->feature_count; i++)
            if (self->plan->features[i] == column)
                return SM_FAIL(error, SM_BAD_USAGE, "--features names \"%s\" twice",
                               self->plan->names[column]);
        self->plan->features[self->feature_count++] = column;
    }
    return SM_OK;
}

static bool looks_like_id(const planner *self, size_t column)
{
    const sm_field name = self->head->columns[column].name;
    return self->head->guess_id && !self->taken[column] && name.length > 0 &&
           (sm_names_identifier(name) || sm_names_index(name));
}

static sm_status find_id(planner *self, sm_error *error)
{
    const char *wish = self->builder->options->id_column;
    size_t *id = &self->plan->id;
    const bool row_names = self->head->row_names && !self->taken[0];
    *id = SM_NO_COLUMN;
    if (row_names)
        self->taken[0] = true;
    if (*wish)
        return strcmp(wish, "none") == 0 ? SM_OK
                                         : find(self, "--id-column", field_of(wish), id, error);
    if (row_names)
        *id = 0;
    for (size_t i = 0; !row_names && i < self->head->width; i++)
        if (looks_like_id(self, i) &&
            (*id == SM_NO_COLUMN || sm_field_is(self->head->columns[i].name, "id")))
            *id = i;
    if (*id != SM_NO_COLUMN)
        self->taken[*id] = true;
    return SM_OK;
}

static sm_status find_default_features(planner *self, sm_error *error)
{
    const sm_table_head *head = self->head;
    for (size_t i = 0; i < head->width; i++)
        if (head->columns[i].numeric && looks_like_id(self, i))
            sm_note(self->builder->notes, SM_NOTICE_UNDERSTOOD,
                    "%s: \"%s\" is named like an id, and is no feature unless --features names it",
                    head->name, self->plan->names[i]);
        else if (head->columns[i].numeric && !self->taken[i])
            self->plan->features[self->feature_count++] = i;
    return self->feature_count > 0
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA,
                         "%s: no column of numbers is left to be a feature; --features names them",
                         head->name);
}

static bool mentions(const char *name, const char *word)
{
    for (; *name; name++)
        if (sm_field_starts_with(field_of(name), word))
            return true;
    return false;
}

/* Many tables have the longitude first. */
static sm_status order_degrees(planner *self, sm_error *error)
{
    size_t *features = self->plan->features;
    if (self->feature_count != 2)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: haversine needs two features, not %zu; name the latitude and the "
                       "longitude with --features",
                       self->head->name, self->feature_count);
    const size_t first = features[0];
    const char *one = self->plan->names[first], *other = self->plan->names[features[1]];
    if ((mentions(one, "lon") || mentions(one, "lng")) && !mentions(one, "lat") &&
        mentions(other, "lat")) {
        features[0] = features[1];
        features[1] = first;
    }
    return SM_OK;
}

static sm_status adopt_features(const planner *self, sm_error *error)
{
    sm_features *features = &self->builder->features;
    self->builder->first_name = self->head->name;
    self->builder->first_has_names = has_names(self->head);
    self->builder->points.dimensions = self->feature_count;
    if (!(features->names =
              sm_allocate((self->feature_count + 1) * sizeof *features->names, error)))
        return SM_SYSTEM;
    for (; features->count < self->feature_count; features->count++)
        if (!(features->names[features->count] =
                  sm_copy_string(self->plan->names[self->plan->features[features->count]], error)))
            return SM_SYSTEM;
    return SM_OK;
}

static sm_status fail_to_agree(const char *feature, const char *has, const char *lacks,
                               sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA,
                   "the features differ: %s has a column of numbers \"%s\", and %s has not; "
                   "--features names those to use",
                   has, feature, lacks);
}

/* Puts the second table's features in the order of the first's. */
static sm_status align_features(planner *self, sm_error *error)
{
    const sm_features *first = &self->builder->features;
    const char *first_name = self->builder->first_name, *name = self->head->name;
    size_t *features = self->plan->features;
    const bool by_name = !*self->builder->options->features && self->builder->first_has_names &&
                         has_names(self->head);
    for (size_t i = 0; by_name && i < first->count; i++) {
        size_t at = i;
        while (at < self->feature_count &&
               !sm_field_is(field_of(self->plan->names[features[at]]), first->names[i]))
            at++;
        if (at >= self->feature_count)
            return fail_to_agree(first->names[i], first_name, name, error);
        const size_t column = features[at];
        features[at] = features[i];
        features[i] = column;
    }
    if (self->feature_count == first->count)
        return SM_OK;
    if (by_name)
        return fail_to_agree(self->plan->names[features[first->count]], name, first_name, error);
    return SM_FAIL(error, SM_BAD_DATA, "the features differ: %s has %zu, and %s has %zu",
                   first_name, first->count, name, self->feature_count);
}

static sm_status make_plan(planner *self, sm_error *error)
{
    const sm_options *options = self->builder->options;
    SM_TRY(name_columns(self->plan, self->head, error));
    SM_TRY(find_conditions(self, error));
    SM_TRY(find_listed_features(self, error));
    SM_TRY(find_id(self, error));
    if (!*options->features)
        SM_TRY(find_default_features(self, error));
    if (options->metric == SM_HAVERSINE)
        SM_TRY(order_degrees(self, error));
    return self->builder->tables == 1 ? adopt_features(self, error) : align_features(self, error);
}

sm_status sm_builder_begin_table(sm_point_builder *builder, const sm_table_head *head,
                                 sm_error *error)
{
    sm_plan_free(&builder->plan);
    builder->tables++;
    builder->rows = 0;
    builder->table = *head;
    builder->table.columns = NULL;
    planner self = {builder, head, &builder->plan, sm_allocate(head->width + 1, error), 0};
    const sm_status status = self.taken ? make_plan(&self, error) : SM_SYSTEM;
    free(self.taken);
    return status;
}
