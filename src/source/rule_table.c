#include "source/rule_table.h"

#include <stdio.h>

/* So few edges get past the hints that the table's misses in the cache do not matter. */
enum { HINTS_A_PAIR = 32, LEAST_HINTS = 1 << 16, BYTES_A_NAME = 64 };

enum { BARRED_AT_ONCE = 32 };

typedef struct end_state {
    uint32_t vertex;               /* plus 1, or 0 */
    uint32_t first[SM_PAIR_LISTS]; /* of its partners in each list; the next one's are their end */
} end_state;

sm_status sm_rule_table_load(sm_rule_table *table, const sm_options *options, sm_error *error)
{
    const char *const paths[SM_PAIR_LISTS] = {options->forbid, options->force};
    table->options = options;
    SM_TRY(sm_minimum_table_load(&table->minimums, options, error));
    SM_TRY(sm_names_start(&table->names, options, error));
    for (size_t list = 0; list < SM_PAIR_LISTS; list++)
        if (*paths[list])
            SM_TRY(
                sm_pair_list_read(&table->lists[list], &table->names, paths[list], options, error));
    return SM_OK;
}

void sm_rule_table_free(sm_rule_table *table)
{
    sm_capacity_table_free(&table->minimums);
    sm_names_free(&table->names);
    for (size_t list = 0; list < SM_PAIR_LISTS; list++)
        sm_region_free(&table->lists[list].memory);
    sm_region_free(&table->ends);
    sm_region_free(&table->partners);
    sm_pair_table_free(&table->barred);
    sm_region_free(&table->hints);
    *table = (sm_rule_table){0};
}

sm_status sm_rule_table_admit(const sm_rule_table *table, bool bipartite, sm_error *error)
{
    if (bipartite)
        return SM_OK;
    if (table->options->spread != SM_NO_SPREAD)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "--spread is about one side, and so needs a bipartite graph; say "
                       "--bipartite if this is one");
    SM_TRY(sm_capacity_table_fit(&table->minimums, bipartite, error));
    if (table->minimums.largest > 1)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "a minimum above 1 needs a bipartite graph, since without sides only single "
                       "pairs are solved exactly; say --bipartite if this is one");
    return SM_OK;
}

static end_state *end_at(const sm_rule_table *table, size_t name, bool right)
{
    return (end_state *)table->ends.data + (table->sided ? 2 * name + right : name);
}

static end_state *end_of(const sm_rule_table *table, const sm_named_pair *pair, int end)
{
    return end_at(table, pair->names[end], end);
}

uint32_t sm_ruled_vertex(const sm_rule_table *table, const sm_named_pair *pair, int end)
{
    return table->ends.data ? end_of(table, pair, end)->vertex - 1 : SM_NO_VERTEX;
}

/* A counting sort. */
static void list_partners(sm_rule_table *table, size_t end_count)
{
    end_state *ends = table->ends.data;
    uint32_t *partners = table->partners.data, total = 0;
    for (size_t list = 0; list < SM_PAIR_LISTS; list++)
        for (size_t i = 0; i < table->lists[list].count; i++)
            for (int end = 0; end < 2; end++)
                end_of(table, &table->lists[list].pairs[i], end)->first[list]++;
    for (size_t i = 0; i <= end_count; i++)
        for (size_t list = 0; list < SM_PAIR_LISTS; list++)
            ends[i].first[list] = total += ends[i].first[list];
    for (size_t list = 0; list < SM_PAIR_LISTS; list++)
        for (size_t i = 0; i < table->lists[list].count; i++) {
            const sm_named_pair *pair = &table->lists[list].pairs[i];
            for (int end = 0; end < 2; end++)
                partners[--end_of(table, pair, end)->first[list]] = pair->names[!end];
        }
}

static unsigned hint_bits(const sm_rule_table *table)
{
    return sm_bit_length(sm_max(HINTS_A_PAIR * sm_ruled_pairs(table), LEAST_HINTS) - 1);
}

sm_status sm_rule_table_fit(sm_rule_table *table, bool sided, sm_error *error)
{
    const size_t count = sm_ruled_pairs(table), end_count = table->names.labels.count << sided;
    table->sided = sided;
    if (count == 0)
        return SM_OK;
    table->hint_shift = 64 - hint_bits(table);
    SM_TRY(sm_region_grow(&table->hints, (size_t)1 << hint_bits(table) >> 3, "the rules", error));
    SM_TRY(sm_region_grow(&table->partners, 2 * count * sizeof(uint32_t), "the rules", error));
    SM_TRY(sm_region_grow(&table->ends, (end_count + 1) * sizeof(end_state), "the rules", error));
    list_partners(table, end_count);
    return SM_OK;
}

const char *sm_describe_pair(const sm_rule_table *table, size_t list, const sm_named_pair *pair,
                             char text[SM_PAIR_TEXT_SIZE])
{
    char digits[2][SM_LABEL_DIGITS_SIZE];
    const sm_labels *labels = &table->names.labels;
    const int used = pair->line ? snprintf(text, SM_PAIR_TEXT_SIZE, "%.700s:%" PRIu32 ": ",
                                           table->lists[list].path, pair->line)
                                : 0;
    snprintf(text + used, SM_PAIR_TEXT_SIZE - (size_t)used, "the %s pair \"%.80s\" and \"%.80s\"",
             list == SM_FORCED_PAIRS ? "forced" : "forbidden",
             sm_label_spelled(sm_labels_get(labels, pair->names[0]), digits[0]).text,
             sm_label_spelled(sm_labels_get(labels, pair->names[1]), digits[1]).text);
    return text;
}

/* The list has it. */
static const sm_named_pair *find_pair(const sm_rule_table *table, size_t list, uint32_t u,
                                      uint32_t v)
{
    for (const sm_named_pair *pair = table->lists[list].pairs;; pair++) {
        const uint32_t one = sm_ruled_vertex(table, pair, 0),
                       other = sm_ruled_vertex(table, pair, 1);
        if ((one == u && other == v) || (one == v && other == u))
            return pair;
    }
}

static sm_status fail_contradiction(const sm_rule_table *table, uint32_t u, uint32_t v,
                                    sm_error *error)
{
    char text[SM_PAIR_TEXT_SIZE];
    const uint32_t line = find_pair(table, SM_FORBIDDEN_PAIRS, u, v)->line;
    sm_error_set(
        error, SM_BAD_DATA, "%s is also forbidden",
        sm_describe_pair(table, SM_FORCED_PAIRS, find_pair(table, SM_FORCED_PAIRS, u, v), text));
    if (line)
        sm_error_append(error, ", at %s:%" PRIu32, table->lists[SM_FORBIDDEN_PAIRS].path, line);
    return SM_BAD_DATA;
}

static sm_status bar(sm_rule_table *table, size_t list, uint32_t u, uint32_t v, sm_error *error)
{
    const uint64_t before = sm_pair_table_get(&table->barred, u, v),
                   hint = sm_hint_of(table->hint_shift, u, v);
    if (before && before != list + 1)
        return fail_contradiction(table, u, v, error);
    ((uint64_t *)table->hints.data)[hint / 64] |= (uint64_t)1 << hint % 64;
    return sm_pair_table_set(&table->barred, u, v, list + 1, error);
}

/* With those of some partners that are enrolled. The misses in the cache overlap. */
static sm_status bar_several(sm_rule_table *table, size_t list, sm_span span, bool right,
                             sm_error *error)
{
    const uint32_t *partners = table->partners.data, own = (uint32_t)table->vertices - 1;
    uint32_t others[BARRED_AT_ONCE];
    size_t count = 0;
    for (size_t i = span.first; i < span.end; i++) {
        others[count] = end_at(table, partners[i], !right)->vertex - 1;
        count += others[count] < own;
    }
    for (size_t i = 0; table->barred.size > 0 && i < count; i++) {
        sm_prefetch(
            &table->barred.entries[sm_pair_hash(own, others[i]) & (table->barred.size - 1)]);
        sm_prefetch((const char *)table->hints.data +
                    sm_hint_of(table->hint_shift, own, others[i]) / 8);
    }
    for (size_t i = 0; i < count; i++)
        SM_TRY(bar(table, list, own, others[i], error));
    return SM_OK;
}

sm_status sm_rule_table_enrol(sm_rule_table *table, sm_label label, bool right, sm_error *error)
{
    const uint32_t name = table->ends.data ? sm_name_of(&table->names, label) : SM_NO_VERTEX;
    table->vertices++;
    if (name == SM_NO_VERTEX)
        return SM_OK;
    end_state *own = end_at(table, name, right);
    own->vertex = (uint32_t)table->vertices;
    for (size_t list = 0; list < SM_PAIR_LISTS; list++) {
        const size_t end = list + 1 < SM_PAIR_LISTS ? own->first[list + 1] : own[1].first[0];
        for (size_t first = own->first[list]; first < end; first += BARRED_AT_ONCE)
            SM_TRY(bar_several(table, list, (sm_span){first, sm_min(first + BARRED_AT_ONCE, end)},
                               right, error));
    }
    return SM_OK;
}

static bool names_a_vertex(const sm_rule_table *table, const sm_named_pair *pair)
{
    return sm_ruled_vertex(table, pair, 0) != SM_NO_VERTEX ||
           sm_ruled_vertex(table, pair, 1) != SM_NO_VERTEX;
}

size_t sm_first_ruled_pair(const sm_rule_table *table, size_t list)
{
    return table->lists[list].may_have_header && !names_a_vertex(table, table->lists[list].pairs);
}

sm_status sm_rule_table_judge(sm_rule_table *table, sm_notes *notes, sm_error *error)
{
    const sm_pair_list *list = &table->lists[SM_FORBIDDEN_PAIRS];
    if (table->judged || list->count <= sm_first_ruled_pair(table, SM_FORBIDDEN_PAIRS))
        return SM_OK;
    for (size_t i = 0; i < list->count; i++)
        if (names_a_vertex(table, &list->pairs[i]))
            return SM_OK;
    sm_notes own;
    if (!notes)
        sm_notes_init(notes = &own, table->options->strict == SM_YES);
    sm_doubt(notes, "%s%sno forbidden pair names a label of the graph, so nothing is forbidden%s",
             list->path ? list->path : "", list->path ? ": " : "",
             table->sided ? "; the sources must be in the first column" : "");
    sm_notes_deliver(notes, table->options);
    SM_TRY(sm_notes_enforce(notes, error));
    table->judged = true;
    return SM_OK;
}

uint64_t sm_rule_table_bytes(const sm_rule_table *table)
{
    const uint64_t count = sm_ruled_pairs(table);
    if (count == 0)
        return 0;
    /* While the table doubles, it holds its old entries too. */
    const uint64_t entries = (uint64_t)3 << sm_bit_length(count * 3 / 2) >> 1;
    return count * (sizeof(sm_named_pair) + 2 * sizeof(uint32_t)) +
           entries * sizeof(sm_pair_entry) + ((uint64_t)1 << hint_bits(table) >> 3) +
           table->names.labels.count * BYTES_A_NAME + table->names.labels.text_end;
}
