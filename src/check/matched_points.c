#include "check/matched_points.h"

static sm_status fail_beyond(const char *what, double value, const char *limit_name, double limit,
                             sm_error *error)
{
    char numbers[2][SM_NUMBER_SIZE];
    sm_format_number(numbers[0], value);
    sm_format_number(numbers[1], limit);
    return SM_FAIL(error, SM_BAD_DATA, "%s %s, %s %s", what, numbers[0], limit_name, numbers[1]);
}

/* The reason follows the two labels. Their sides are those of their columns. */
static sm_status check_ends(const sm_points *points, uint32_t u, uint32_t v, double listed,
                            sm_error *error)
{
    if (points->stratum && points->stratum[u] != points->stratum[v])
        return SM_FAIL(error, SM_BAD_DATA, "differ in a column of --within");
    for (size_t i = 0, count = points->calipers; i < count; i++) {
        const double apart =
            fabs(points->calipered[u * count + i] - points->calipered[v * count + i]);
        if (apart > points->widths[i])
            return fail_beyond("differ by", apart, "more than the --caliper of", points->widths[i],
                               error);
    }
    const double distance = sm_distance(points, u, v);
    if (distance > points->max_distance)
        return fail_beyond("have the distance", distance, "more than the --max-distance of",
                           points->max_distance, error);
    return distance == listed ? SM_OK
                              : fail_beyond("have the distance", distance, "not", listed, error);
}

static sm_status check_pair(const sm_result_check *checks, const sm_points *points,
                            const sm_listed_pair *pair, sm_error *error)
{
    char digits[2][SM_LABEL_DIGITS_SIZE];
    const char *names[2];
    uint32_t ends[2];
    for (int side = 0; side < 2; side++) {
        const sm_label label = sm_labels_get(&checks->matching.listing.labels, pair->places[side]);
        names[side] = sm_label_spelled(label, digits[side]).text;
        ends[side] = sm_label_index_find(&checks->index, label, side && points->right);
        if (ends[side] == SM_NO_VERTEX)
            return SM_FAIL(error, SM_BAD_DATA, "there is no point \"%.80s\"%s", names[side],
                           !points->right ? ""
                           : side         ? " among the targets"
                                          : " among the sources");
    }
    const sm_status status = check_ends(points, ends[0], ends[1], pair->weight, error);
    if (status != SM_OK)
        sm_error_prefix(error, "\"%.80s\" and \"%.80s\" ", names[0], names[1]);
    return status;
}

sm_status sm_check_matched_points(sm_result_check *checks, const sm_points *points, sm_error *error)
{
    sm_matching_check *matching = &checks->matching;
    size_t wrong = 0;
    for (size_t i = 0; i < matching->count; i++) {
        sm_listed_pair *pair = &matching->pairs[i];
        sm_error later;
        pair->confirmed = check_pair(checks, points, pair, wrong ? &later : error) == SM_OK;
        if (!pair->confirmed && wrong++ == 0)
            sm_error_prefix(error, "%s:%" PRIu64 ": ", matching->listing.name, pair->line);
    }
    if (wrong > 1)
        sm_error_append(error, "; %zu pairs are wrong in all", wrong);
    return wrong ? SM_BAD_DATA : SM_OK;
}

void sm_see_forced_points(sm_result_check *checks, const sm_points *points)
{
    const sm_certificate *certificate = &checks->certificate.certificate;
    for (size_t i = 0; i < certificate->rules.forced_count; i++) {
        const uint32_t *places = certificate->rules.forced[i].places;
        uint32_t ends[2];
        for (int side = 0; side < 2; side++)
            ends[side] = sm_label_index_find(
                &checks->index, sm_labels_get(&certificate->listing.labels, places[side]),
                side && points->right);
        if (ends[0] == SM_NO_VERTEX || ends[1] == SM_NO_VERTEX)
            continue;
        const double distance = sm_distance(points, ends[0], ends[1]);
        if (check_ends(points, ends[0], ends[1], distance, NULL) == SM_OK)
            sm_certificate_check_note_forced(&checks->certificate, i,
                                             certificate->minimizes ? -distance : distance);
    }
}
