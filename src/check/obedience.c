#include "check/obedience.h"

sm_status sm_require_minimum(const sm_matching_check *matching, sm_label label, bool right,
                             uint32_t minimum, const char *origin, sm_error *error)
{
    const uint32_t load =
        sm_matched_load(matching, sm_label_index_find(&matching->listing.index, label, right));
    char digits[SM_LABEL_DIGITS_SIZE];
    if (load >= minimum)
        return SM_OK;
    return SM_FAIL(error, SM_BAD_DATA,
                   "%s: \"%.80s\" is in %" PRIu32 " pair%s, under its minimum of %" PRIu32 " in %s",
                   matching->listing.name, sm_label_spelled(label, digits).text, load,
                   load == 1 ? "" : "s", minimum, origin);
}

static sm_status check_pairs(sm_matching_check *matching, const sm_certificate *certificate,
                             sm_error *error)
{
    for (size_t i = 0; i < matching->count; i++) {
        sm_listed_pair *pair = &matching->pairs[i];
        uint32_t places[2];
        sm_listing_translate(&matching->listing, pair->places, &certificate->listing, places);
        const uint64_t how =
            sm_pair_table_get(&certificate->rules.barred, places[0] + 1, places[1] + 1);
        if (how >= SM_FORBIDDEN_ROW)
            return SM_FAIL(error, SM_BAD_DATA,
                           "%s:%" PRIu64 ": the pair of %s is forbidden by %s:%" PRIu64,
                           matching->listing.name, pair->line,
                           sm_listed_names(&matching->listing, pair->places).text,
                           certificate->listing.name, how - SM_FORBIDDEN_ROW);
        pair->forced = (uint32_t)how;
    }
    return SM_OK;
}

sm_status sm_check_obedience(sm_matching_check *matching, const sm_certificate *certificate,
                             sm_error *error)
{
    const sm_certified_rules *rules = &certificate->rules;
    const sm_listing *listing = &certificate->listing;
    if (rules->barred.count > 0)
        SM_TRY(check_pairs(matching, certificate, error));
    for (size_t i = 0; i < rules->forced_count; i++) {
        const sm_forced_row *row = &rules->forced[i];
        uint32_t places[2];
        sm_listing_translate(listing, row->places, &matching->listing, places);
        if (!sm_is_matched(matching, places))
            return SM_FAIL(error, SM_BAD_DATA,
                           "%s: the pair of %s is missing, though forced by %s:%" PRIu64,
                           matching->listing.name, sm_listed_names(listing, row->places).text,
                           listing->name, row->line);
    }
    for (uint32_t place = 0; rules->minimums > 0 && place < listing->labels.count; place++)
        SM_TRY(sm_require_minimum(matching, sm_labels_get(&listing->labels, place),
                                  sm_labels_on_right(&listing->labels, place),
                                  sm_needs_of(rules, place + 1).minimum, listing->name, error));
    return SM_OK;
}
