#include "first_pass/rulebook.h"

#include <stdio.h>

enum { LINES_NAMED = 8 };

static sm_status fail_not_an_edge(const sm_rule_table *table, const sm_named_pair *pair,
                                  sm_error *error)
{
    char text[SM_PAIR_TEXT_SIZE], digits[SM_LABEL_DIGITS_SIZE];
    sm_error_set(error, SM_BAD_DATA, "%s is not in the graph",
                 sm_describe_pair(table, SM_FORCED_PAIRS, pair, text));
    const int end = sm_ruled_vertex(table, pair, 0) != SM_NO_VERTEX;
    if (sm_ruled_vertex(table, pair, end) == SM_NO_VERTEX)
        sm_error_append(
            error, ", which has no %s \"%.80s\"", sm_side_name(table->sided, end),
            sm_label_spelled(sm_labels_get(&table->names.labels, pair->names[end]), digits).text);
    return SM_BAD_DATA;
}

static sm_status fail_beyond_capacity(const sm_rule_table *table, const sm_named_pair *pair,
                                      int end, uint32_t capacity, sm_error *error)
{
    char text[SM_PAIR_TEXT_SIZE], digits[SM_LABEL_DIGITS_SIZE];
    const uint32_t vertex = sm_ruled_vertex(table, pair, end);
    sm_error_set(
        error, SM_BAD_DATA, "%s is beyond the capacity of \"%.80s\", which is %" PRIu32,
        sm_describe_pair(table, SM_FORCED_PAIRS, pair, text),
        sm_label_spelled(sm_labels_get(&table->names.labels, pair->names[end]), digits).text,
        capacity);
    size_t named = 0;
    for (const sm_named_pair *other = table->lists[SM_FORCED_PAIRS].pairs;
         other < pair && named < LINES_NAMED; other++)
        if (other->line && (sm_ruled_vertex(table, other, 0) == vertex ||
                            sm_ruled_vertex(table, other, 1) == vertex))
            sm_error_append(error, "%s line %" PRIu32, named++ ? "," : "; it is also forced on",
                            other->line);
    return SM_BAD_DATA;
}

static sm_status list_forced(sm_rules *rules, const sm_screen *screen, const sm_roster *roster,
                             sm_pair_table *listed, sm_error *error)
{
    const sm_rule_table *table = screen->table;
    const sm_pair_list *list = &table->lists[SM_FORCED_PAIRS];
    for (size_t i = sm_first_ruled_pair(table, SM_FORCED_PAIRS); i < list->count; i++) {
        const sm_named_pair *pair = &list->pairs[i];
        const uint32_t ends[2] = {sm_ruled_vertex(table, pair, 0), sm_ruled_vertex(table, pair, 1)};
        const sm_edge edge = {ends[0], ends[1], sm_forced_weight(screen, ends[0], ends[1])};
        if (isinf(edge.weight))
            return fail_not_an_edge(table, pair, error);
        if (sm_pair_table_get(listed, edge.u, edge.v))
            continue;
        for (int end = 0; end < 2; end++) {
            const uint32_t capacity = sm_roster_capacity(roster, ends[end]);
            if (rules->fixed[ends[end]]++ == capacity)
                return fail_beyond_capacity(table, pair, end, capacity, error);
        }
        SM_TRY(sm_pair_table_set(listed, edge.u, edge.v, 1, error));
        SM_TRY(sm_edge_list_add(&rules->forced, sm_lower_end_first(edge), error));
    }
    return SM_OK;
}

static void tell_of_header(const sm_rule_table *table)
{
    const sm_pair_list *list = &table->lists[SM_FORCED_PAIRS];
    char text[SM_PAIR_TEXT_SIZE], shown[4 * SM_PAIR_TEXT_SIZE];
    if (sm_first_ruled_pair(table, SM_FORCED_PAIRS) == 0)
        return;
    snprintf(text, sizeof text,
             "%.700s: line %" PRIu32 " names no label of the graph, and is taken for a header",
             list->path, list->pairs->line);
    sm_printable(shown, sizeof shown, text, strlen(text));
    sm_notify(table->options, SM_NOTICE_UNDERSTOOD, shown);
}

static sm_status bind(sm_rules *rules, const sm_screen *screen, const sm_roster *roster,
                      sm_error *error)
{
    const sm_spread spread = screen->table->options->spread;
    rules->has_spread = spread != SM_NO_SPREAD;
    rules->spreads_right = spread == SM_SPREAD_TARGETS;
    for (uint32_t vertex = 0; vertex < rules->vertices; vertex++) {
        SM_TRY(sm_roster_minimum(roster, vertex, &rules->minimum[vertex], error));
        rules->spreads[vertex] =
            rules->has_spread && sm_is_on_right(roster, vertex) == rules->spreads_right;
    }
    sm_pair_table listed = {0};
    const sm_status status = list_forced(rules, screen, roster, &listed, error);
    sm_pair_table_free(&listed);
    return status;
}

/* Those that the caller gave by number are the only ones that a list of vertices can name. */
static sm_status list_absent_numbers(const sm_capacity_table *minimums, const sm_roster *roster,
                                     sm_shortfall *shortfall, sm_error *error)
{
    for (uint64_t vertex = roster->vertices; !roster->has_labels && vertex < minimums->numbers;
         vertex++) {
        const uint32_t minimum = sm_set_by_number(minimums, vertex);
        if (minimum == 0)
            continue;
        SM_TRY(sm_region_grow(&shortfall->vertices, (shortfall->needy_count + 1) * sizeof(uint32_t),
                              "the rules", error));
        ((uint32_t *)shortfall->vertices.data)[shortfall->needy_count++] = (uint32_t)vertex;
    }
    return SM_OK;
}

static sm_status require_presence(const sm_capacity_table *minimums, const sm_roster *roster,
                                  sm_shortfall *shortfall, sm_error *error)
{
    char text[SM_ABSENCE_SIZE];
    const uint64_t need = sm_absent_minimums(minimums, text);
    if (need > 0) {
        SM_TRY(list_absent_numbers(minimums, roster, shortfall, error));
        shortfall->need = need;
        return SM_FAIL(error, SM_BAD_DATA, SM_INFEASIBLE "%s", text);
    }
    for (int side = 0; side < 2; side++) {
        const uint64_t count = roster->unnumbered[side];
        const uint32_t usual = sm_usual_capacity(minimums, side);
        if (count == 0 || usual == 0)
            continue;
        shortfall->need = count > UINT64_MAX / usual ? UINT64_MAX : count * usual;
        return SM_FAIL(error, SM_BAD_DATA,
                       SM_INFEASIBLE "each %s has a minimum of %" PRIu32 ", and %" PRIu64
                                     " of those that the input declares have no edge",
                       sm_side_name(roster->bipartite, side), usual, count);
    }
    return SM_OK;
}

sm_status sm_write_rulebook(sm_rules **result, const sm_screen *screen, const sm_roster *roster,
                            uint64_t vertices, bool is_last, sm_shortfall *shortfall,
                            sm_error *error)
{
    sm_rule_table *table = screen->table;
    const bool binds = sm_options_bind(table->options);
    *result = NULL;
    if (!binds && sm_ruled_pairs(table) == 0)
        return SM_OK;
    if (is_last)
        SM_TRY(sm_rule_table_judge(table, NULL, error));
    SM_TRY(sm_rules_new(result, vertices, binds, error));
    if (binds) {
        SM_TRY(bind(*result, screen, roster, error));
        SM_TRY(require_presence(&table->minimums, roster, shortfall, error));
    }
    if (!is_last)
        return sm_pair_table_copy(&(*result)->barred, &table->barred, error);
    tell_of_header(table);
    (*result)->barred = table->barred;
    table->barred = (sm_pair_table){0};
    return SM_OK;
}
