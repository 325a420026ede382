#include "check/given_rules.h"

#include "check/obedience.h"

sm_status sm_given_rules_load(sm_result_check *checks, const sm_options *options, sm_error *error)
{
    if (!sm_options_bind(options) && !*options->forbid)
        return SM_OK;
    checks->rules = sm_allocate(sizeof *checks->rules, error);
    if (!checks->rules)
        return SM_SYSTEM;
    SM_TRY(sm_rule_table_load(checks->rules, options, error));
    SM_TRY(sm_rule_table_admit(checks->rules, checks->header->bipartite, error));
    return sm_rule_table_fit(checks->rules, checks->header->bipartite, error);
}

static uint64_t vertices_of(const sm_result_check *checks)
{
    return checks->header->numbered ? checks->header->vertices : checks->labels.count;
}

static sm_label label_of(const sm_result_check *checks, uint32_t vertex)
{
    return checks->header->numbered ? (sm_label){NULL, vertex}
                                    : sm_labels_get(&checks->labels, vertex);
}

static bool is_right(const sm_result_check *checks, uint32_t vertex)
{
    return checks->header->bipartite && sm_labels_on_right(&checks->labels, vertex);
}

static uint32_t vertex_at(const sm_result_check *checks, const sm_listing *listing, uint32_t place)
{
    const sm_label label = sm_labels_get(&listing->labels, place);
    return checks->header->numbered
               ? (uint32_t)label.value
               : sm_label_index_find(&checks->index, label,
                                     sm_labels_on_right(&listing->labels, place));
}

/* Whether that list has the pair at these places of a listing. */
static bool is_given(const sm_result_check *checks, size_t list, const sm_listing *listing,
                     const uint32_t places[2])
{
    return sm_pair_table_get(&checks->rules->barred, vertex_at(checks, listing, places[0]),
                             vertex_at(checks, listing, places[1])) == list + 1;
}

static sm_status require_minimums(const sm_result_check *checks, sm_error *error)
{
    sm_capacity_table *minimums = &checks->rules->minimums;
    char absent[SM_ABSENCE_SIZE];
    for (uint32_t vertex = 0; minimums->in_effect && vertex < vertices_of(checks); vertex++) {
        const sm_label label = label_of(checks, vertex);
        const bool right = is_right(checks, vertex);
        SM_TRY(sm_require_minimum(&checks->matching, label, right,
                                  sm_capacity_of(minimums, label, right), "the options", error));
    }
    return sm_absent_minimums(minimums, absent) == 0
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA, "%s: %s", checks->matching.listing.name, absent);
}

static uint32_t matched_place(const sm_result_check *checks, uint32_t vertex)
{
    return vertex == SM_NO_VERTEX
               ? SM_NO_VERTEX
               : sm_label_index_find(&checks->matching.listing.index, label_of(checks, vertex),
                                     is_right(checks, vertex));
}

static sm_status require_pairs(const sm_result_check *checks, sm_error *error)
{
    const sm_rule_table *table = checks->rules;
    const sm_matching_check *matching = &checks->matching;
    const sm_pair_list *forced = &table->lists[SM_FORCED_PAIRS];
    for (size_t i = 0; table->barred.count > 0 && i < matching->count; i++) {
        const sm_listed_pair *pair = &matching->pairs[i];
        if (is_given(checks, SM_FORBIDDEN_PAIRS, &matching->listing, pair->places))
            return SM_FAIL(error, SM_BAD_DATA, "%s:%" PRIu64 ": the pair of %s is forbidden by %s",
                           matching->listing.name, pair->line,
                           sm_listed_names(&matching->listing, pair->places).text,
                           table->lists[SM_FORBIDDEN_PAIRS].path);
    }
    for (size_t i = sm_first_ruled_pair(table, SM_FORCED_PAIRS); i < forced->count; i++) {
        const sm_named_pair *pair = &forced->pairs[i];
        const uint32_t places[2] = {matched_place(checks, sm_ruled_vertex(table, pair, 0)),
                                    matched_place(checks, sm_ruled_vertex(table, pair, 1))};
        char text[SM_PAIR_TEXT_SIZE];
        if (!sm_is_matched(matching, places))
            return SM_FAIL(error, SM_BAD_DATA, "%s is missing from %s",
                           sm_describe_pair(table, SM_FORCED_PAIRS, pair, text),
                           matching->listing.name);
    }
    return SM_OK;
}

/* The spread is part of what is optimised, so it must not be left out either. */
static sm_status require_same_spread(const sm_result_check *checks, sm_error *error)
{
    const sm_certificate *certificate = &checks->certificate.certificate;
    const sm_spread given = checks->rules->options->spread;
    if (sm_is_spread(&certificate->rules, false) == (given == SM_SPREAD_SOURCES) &&
        sm_is_spread(&certificate->rules, true) == (given == SM_SPREAD_TARGETS))
        return SM_OK;
    return SM_FAIL(error, SM_BAD_DATA,
                   "%s: the certificate is for another spread than the options give",
                   certificate->listing.name);
}

static sm_status refuse_other_minimums(const sm_result_check *checks, sm_error *error)
{
    const sm_certificate *certificate = &checks->certificate.certificate;
    const sm_labels *labels = &certificate->listing.labels;
    for (uint32_t place = 0; certificate->rules.minimums > 0 && place < labels->count; place++) {
        const sm_label label = sm_labels_get(labels, place);
        const uint32_t assumed = sm_needs_of(&certificate->rules, place + 1).minimum,
                       given = sm_capacity_of(&checks->rules->minimums, label,
                                              sm_labels_on_right(labels, place));
        char digits[SM_LABEL_DIGITS_SIZE];
        if (assumed > given)
            return SM_FAIL(error, SM_BAD_DATA,
                           "%s: the certificate assumes a minimum of %" PRIu32
                           " for \"%.80s\", but the options give %" PRIu32,
                           certificate->listing.name, assumed, sm_label_spelled(label, digits).text,
                           given);
    }
    return SM_OK;
}

static sm_status refuse_other_pairs(const sm_result_check *checks, sm_error *error)
{
    const sm_listing *listing = &checks->certificate.certificate.listing;
    const sm_certified_rules *rules = &checks->certificate.certificate.rules;
    for (size_t i = 0; i < rules->barred.size; i++) {
        const sm_pair_entry *entry = &rules->barred.entries[i];
        const uint32_t places[2] = {entry->ends[0] - 1, entry->ends[1] - 1};
        const bool forbids = entry->value >= SM_FORBIDDEN_ROW;
        if (sm_pair_is_used(entry) &&
            !is_given(checks, forbids ? SM_FORBIDDEN_PAIRS : SM_FORCED_PAIRS, listing, places))
            return SM_FAIL(
                error, SM_BAD_DATA,
                "%s:%" PRIu64 ": the certificate %s the pair of %s, but the options do not",
                listing->name,
                forbids ? entry->value - SM_FORBIDDEN_ROW : rules->forced[entry->value - 1].line,
                forbids ? "forbids" : "forces", sm_listed_names(listing, places).text);
    }
    return SM_OK;
}

sm_status sm_given_rules_judge(const sm_result_check *checks, sm_error *error)
{
    sm_rule_table *table = checks->rules;
    if (!table)
        return SM_OK;
    for (uint32_t vertex = (uint32_t)table->vertices;
         sm_ruled_pairs(table) > 0 && vertex < vertices_of(checks); vertex++)
        SM_TRY(
            sm_rule_table_enrol(table, label_of(checks, vertex), is_right(checks, vertex), error));
    SM_TRY(sm_rule_table_judge(table, NULL, error));
    if (checks->matching_path) {
        SM_TRY(require_pairs(checks, error));
        SM_TRY(require_minimums(checks, error));
    }
    if (!checks->certificate_path)
        return SM_OK;
    SM_TRY(require_same_spread(checks, error));
    SM_TRY(refuse_other_minimums(checks, error));
    return refuse_other_pairs(checks, error);
}
