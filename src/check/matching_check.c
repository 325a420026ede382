#include "check/matching_check.h"

typedef struct use {
    uint64_t line; /* of the last */
    uint32_t count;
} use;

static sm_status add_end(sm_matching_check *check, int side, uint32_t *place, sm_error *error)
{
    sm_listing *listing = &check->listing;
    const sm_text *text = &listing->text;
    SM_TRY(sm_listing_add(listing, text->row.fields[side], side, place, error));
    SM_TRY(
        sm_region_grow(&check->uses, listing->labels.count * sizeof(use), "the matching", error));
    use *own = (use *)check->uses.data + *place;
    const uint64_t capacity =
        sm_certified_capacity(check->capacities, sm_labels_get(&listing->labels, *place),
                              sm_labels_on_right(&listing->labels, *place));
    if (own->count == capacity)
        return capacity == 1
                   ? SM_TEXT_FAIL(text, error, "\"%.*s\" is matched twice: also on line %" PRIu64,
                                  SM_SHOWN(text->row.fields[side]), own->line)
                   : SM_TEXT_FAIL(text, error, "\"%.*s\" is over its capacity of %" PRIu64,
                                  SM_SHOWN(text->row.fields[side]), capacity);
    *own = (use){text->line, own->count + 1};
    return SM_OK;
}

static sm_status add_pair(void *context, sm_error *error)
{
    sm_matching_check *check = context;
    const sm_text *text = &check->listing.text;
    if (text->row.count != 3)
        return SM_TEXT_FAIL(text, error, "expected two labels and a weight, separated by tabs");
    SM_TRY(sm_region_grow(&check->memory, (check->count + 1) * sizeof(sm_listed_pair),
                          "the matching", error));
    check->pairs = check->memory.data;
    sm_listed_pair *pair = &check->pairs[check->count++];
    pair->line = text->line;
    for (int side = 0; side < 2; side++)
        SM_TRY(add_end(check, side, &pair->places[side], error));
    return sm_text_weight(text, text->row.fields[2], '.', &pair->weight, error);
}

sm_status sm_matching_check_load(sm_matching_check *check, const char *path,
                                 const sm_file_header *header, const sm_options *options,
                                 sm_error *error)
{
    pthread_mutex_init(&check->lock, NULL);
    SM_TRY(sm_listing_read(&check->listing, path, header, options, add_pair, check, error));
    for (size_t i = 0; check->listing.labels.count < 2 * check->count && i < check->count; i++) {
        const uint32_t *places = check->pairs[i].places;
        if (places[0] == places[1] || sm_pair_table_get(&check->by_places, places[0], places[1]))
            return SM_FAIL(error, SM_BAD_DATA,
                           "%s:%" PRIu64 ": this pair is a loop, or is matched twice",
                           check->listing.name, check->pairs[i].line);
        SM_TRY(sm_pair_table_set(&check->by_places, places[0], places[1], i + 1, error));
    }
    return SM_OK;
}

void sm_matching_check_free(sm_matching_check *check)
{
    sm_listing_free(&check->listing);
    sm_pair_table_free(&check->by_places);
    sm_region_free(&check->memory);
    sm_region_free(&check->uses);
}

uint32_t sm_matched_load(const sm_matching_check *check, uint32_t place)
{
    return place == SM_NO_VERTEX ? 0 : ((const use *)check->uses.data)[place].count;
}

bool sm_is_matched(const sm_matching_check *check, const uint32_t places[2])
{
    if (places[0] == SM_NO_VERTEX || places[1] == SM_NO_VERTEX)
        return false;
    return check->by_places.count ? sm_pair_table_get(&check->by_places, places[0], places[1]) > 0
                                  : (places[0] ^ places[1]) == 1;
}

void sm_matching_check_note(sm_matching_check *check, sm_listed_pair *pair, double weight)
{
    if (weight == pair->weight) {
        SM_STORE_SHARED(&pair->confirmed, true);
        return;
    }
    pthread_mutex_lock(&check->lock);
    pair->other_weight = pair->has_ends ? fmax(pair->other_weight, weight) : weight;
    pair->has_ends = true;
    pthread_mutex_unlock(&check->lock);
}

void sm_matching_check_see_edges(sm_matching_check *check, const sm_batch *edges)
{
    const bool disjoint = check->by_places.count == 0;
    uint32_t at_u[SM_LISTED_AT_ONCE], at_v[SM_LISTED_AT_ONCE];
    sm_listing_find(&check->listing, edges->u, edges->count, at_u);
    sm_listing_find(&check->listing, edges->v, edges->count, at_v);
    for (size_t i = 0; i < edges->count; i++) {
        /* A vertex that is not listed wraps around to a place that no pair has. */
        const uint64_t u = (uint64_t)at_u[i] - 1, v = (uint64_t)at_v[i] - 1;
        if (disjoint ? (u ^ v) != 1 : (u | v) == UINT64_MAX)
            continue;
        const uint64_t number =
            disjoint ? u / 2 + 1 : sm_pair_table_get(&check->by_places, (uint32_t)u, (uint32_t)v);
        if (number > 0)
            sm_matching_check_note(check, &check->pairs[number - 1], edges->weight[i]);
    }
}

sm_status sm_matching_check_judge(const sm_matching_check *check, sm_error *error)
{
    const sm_listed_pair *pairs = check->pairs;
    size_t wrong = 0, first = 0;
    for (size_t i = check->count; i-- > 0;)
        if (!pairs[i].confirmed) {
            wrong++;
            first = i;
        }
    if (wrong == 0)
        return SM_OK;
    char digits[2][SM_LABEL_DIGITS_SIZE], listed[SM_NUMBER_SIZE], stored[SM_NUMBER_SIZE];
    sm_label u =
        sm_label_spelled(sm_labels_get(&check->listing.labels, pairs[first].places[0]), digits[0]);
    sm_label v =
        sm_label_spelled(sm_labels_get(&check->listing.labels, pairs[first].places[1]), digits[1]);
    sm_format_number(listed, pairs[first].weight);
    sm_format_number(stored, pairs[first].other_weight);
    sm_error_set(error, SM_BAD_DATA,
                 "%s:%" PRIu64 ": the graph has no edge between \"%.80s\" and \"%.80s\"",
                 check->listing.name, pairs[first].line, u.text, v.text);
    if (pairs[first].has_ends)
        sm_error_append(error, " of weight %s, though one of weight %s", listed, stored);
    if (wrong > 1)
        sm_error_append(error, "; %zu pairs are wrong in all", wrong);
    return SM_BAD_DATA;
}
