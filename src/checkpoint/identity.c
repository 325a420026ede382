#include "checkpoint/identity.h"

#include "source/bookmark.h"

#include <stdio.h>

static void add(sm_identity *identity, bool applies, const char *name, const char *value)
{
    if (applies)
        snprintf(identity->settings[identity->setting_count++], SM_SETTING_SIZE, "%s%s%s", name,
                 *value ? " " : "", value);
}

static void add_number(sm_identity *identity, bool applies, const char *name, double value)
{
    char text[SM_NUMBER_SIZE];
    if (!applies)
        return;
    sm_format_number(text, value);
    add(identity, true, name, text);
}

/* A file may move, and its rows may change their order. */
static void add_table(sm_identity *identity, bool applies, const char *name, uint64_t hash)
{
    char text[32];
    snprintf(text, sizeof text, "(table %016" PRIx64 ")", hash);
    add(identity, applies, name, text);
}

static void add_counts(sm_identity *identity, const sm_capacity_table *table, const char *noun)
{
    static const char *const sides[] = {"source-", "target-", ""};
    char name[32];
    for (size_t side = 0; side < SM_CAPACITY_OPTIONS; side++) {
        const sm_capacity_list *list = &table->lists[side];
        snprintf(name, sizeof name, "%s%s", sides[side], noun);
        add_table(identity, list->name, name, sm_capacity_list_hash(list));
        add_number(identity, list->given && !list->name, name, list->usual);
    }
    snprintf(name, sizeof name, "%s-by-number", noun);
    add_table(identity, table->numbers > 0, name, sm_hash_by_number(table));
}

static void add_pairs(sm_identity *identity, const sm_rule_table *rules, size_t kind,
                      const char *name)
{
    const sm_pair_list *list = &rules->lists[kind];
    const sm_labels *labels = &rules->names.labels;
    uint64_t sum = 0;
    for (size_t i = 0; i < list->count; i++)
        sum +=
            sm_label_checksum(sm_labels_get(labels, list->pairs[i].names[1]),
                              sm_label_checksum(sm_labels_get(labels, list->pairs[i].names[0]), 0));
    add_table(identity, list->count > 0, name, sum);
}

static void add_goal(sm_identity *identity, const sm_options *options)
{
    add(identity, options->minimize == SM_YES, "minimize", "");
    add(identity, options->most_pairs == SM_YES, "most-pairs", "");
    add_number(identity, isfinite(options->unmatched_cost), "unmatched-cost",
               options->unmatched_cost);
    add(identity, options->spread != SM_NO_SPREAD, "spread",
        options->spread == SM_SPREAD_SOURCES ? "source" : "target");
    add(identity, options->exact == SM_YES, "exact", "");
    add_number(identity, options->gap >= 0, "gap", options->gap);
    add_number(identity, options->passes > 0, "passes", (double)options->passes);
    add(identity,
        identity->setting_count == 0 && !sm_has_objective(options) && sm_has_goal(options),
        "time-limit", "");
}

static void add_method(sm_identity *identity, const sm_options *options)
{
    const bool is_shadow = options->algorithm == SM_SHADOW;
    add(identity, options->refine == SM_YES && !sm_has_goal(options), "refine", "");
    add_number(identity, options->keep > 0, "keep", (double)options->keep);
    add(identity, true, "algorithm", is_shadow ? "shadow" : "local-ratio");
    add_number(identity, is_shadow, "k", options->k);
    add_number(identity, !is_shadow, "epsilon", options->epsilon);
}

static void add_reading(sm_identity *identity, const sm_options *options)
{
    add(identity, options->bipartite == SM_YES, "bipartite", "");
    add(identity, options->fold_labels == SM_YES, "fold-labels", "");
    add(identity, options->magnitudes == SM_YES, "abs", "");
    add(identity, options->round_to_f32 == SM_YES, "weights", "f32");
    add(identity, sm_ignores_weights(options), "weight-column", "none");
    add(identity, sm_keeps_signs(options), "signed", "");
}

sm_status sm_identity_of(sm_identity *identity, sm_source *source, const sm_options *options,
                         const sm_capacity_table *capacities, const sm_rule_table *rules,
                         sm_error *error)
{
    identity->is_divided = source->range != NULL;
    add_goal(identity, options);
    add_counts(identity, capacities, "capacity");
    add_counts(identity, &rules->minimums, "minimum");
    add_pairs(identity, rules, SM_FORBIDDEN_PAIRS, "forbid");
    add_pairs(identity, rules, SM_FORCED_PAIRS, "force");
    add_method(identity, options);
    add_reading(identity, &source->options);
    return sm_source_identify(source, &identity->parts, &identity->part_count, error);
}

void sm_put_identity(sm_parcel *parcel, const sm_identity *identity)
{
    sm_parcel_put_count(parcel, identity->part_count);
    for (size_t part = 0; part < identity->part_count; part++) {
        sm_parcel_put_count(parcel, identity->parts[part].info.bytes);
        sm_parcel_put_count(parcel, identity->parts[part].info.checksum);
    }
    sm_parcel_put_count(parcel, identity->is_divided);
    sm_parcel_put_count(parcel, identity->setting_count);
    for (size_t i = 0; i < identity->setting_count; i++)
        sm_parcel_put_text(parcel, identity->settings[i]);
}

static sm_status check_graph(sm_parcel *parcel, const sm_identity *identity, sm_error *error)
{
    const uint64_t count = sm_parcel_get_count(parcel);
    if (count != identity->part_count)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the checkpoint belongs to another graph, of %" PRIu64
                       " input files and not %zu",
                       parcel->name, count, identity->part_count);
    for (size_t part = 0; part < count; part++) {
        const sm_file_info *own = &identity->parts[part].info;
        const uint64_t bytes = sm_parcel_get_count(parcel), checksum = sm_parcel_get_count(parcel);
        if (bytes != own->bytes || checksum != own->checksum)
            return SM_FAIL(error, SM_BAD_DATA,
                           "%s: the checkpoint belongs to another graph: its input %zu had %" PRIu64
                           " bytes and checksum %016" PRIx64 ", and this one has %" PRIu64
                           " and %016" PRIx64,
                           parcel->name, part + 1, bytes, checksum, own->bytes, own->checksum);
    }
    return SM_OK;
}

/* The setting of the same option, or NULL. */
static const char *counterpart(const sm_identity *identity, const char *setting)
{
    const size_t length = strcspn(setting, " ");
    for (size_t i = 0; i < identity->setting_count; i++)
        if (strcspn(identity->settings[i], " ") == length &&
            memcmp(identity->settings[i], setting, length) == 0)
            return identity->settings[i];
    return NULL;
}

/* Those that only follow from another option come last, so they are never the first difference. */
static sm_status check_settings(const char *name, const sm_identity *then, const sm_identity *now,
                                sm_error *error)
{
    for (size_t i = 0; i < sm_max(then->setting_count, now->setting_count); i++) {
        const char *saved = i < then->setting_count ? then->settings[i] : NULL,
                   *given = i < now->setting_count ? now->settings[i] : NULL,
                   *other = saved ? counterpart(now, saved) : NULL;
        if (given && !counterpart(then, given))
            sm_error_set(error, SM_BAD_USAGE, "without --%.*s", (int)strcspn(given, " "), given);
        else if (saved && !other)
            sm_error_set(error, SM_BAD_USAGE, "with --%s", saved);
        else if (saved && strcmp(saved, other) != 0)
            sm_error_set(error, SM_BAD_USAGE, "with --%s, and not --%s", saved, other);
        else
            continue;
        sm_error_prefix(error, "%s: the checkpoint belongs to other options: it was made ", name);
        return SM_BAD_USAGE;
    }
    return SM_OK;
}

static sm_status check_identity(sm_parcel *parcel, const sm_identity *identity, sm_error *error)
{
    sm_identity saved = {0};
    SM_TRY(check_graph(parcel, identity, error));
    saved.is_divided = sm_parcel_get_flag(parcel);
    saved.setting_count = sm_parcel_get_at_most(parcel, SM_MOST_SETTINGS);
    for (size_t i = 0; i < saved.setting_count; i++)
        sm_parcel_get_text(parcel, saved.settings[i], SM_SETTING_SIZE);
    if (saved.is_divided != identity->is_divided)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "%s: the checkpoint was made by %s, which must resume it", parcel->name,
                       saved.is_divided ? "shadowmatch-mpi" : "a single process");
    return check_settings(parcel->name, &saved, identity, error);
}

sm_status sm_check_identity(sm_parcel *parcel, const sm_identity *identity, sm_error *error)
{
    const sm_status status = check_identity(parcel, identity, error);
    if (status != SM_OK)
        sm_error_append(error, "; to start anew, remove it or name another file");
    return status;
}
