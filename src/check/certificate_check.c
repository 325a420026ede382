#include "check/certificate_check.h"

/* What the options say of the objective, if anything, must be what the certificate is for. */
static sm_status check_objective(const sm_certificate *certificate, const sm_options *options,
                                 sm_error *error)
{
    if (!sm_values_pairs(options) || (certificate->minimizes == (options->minimize == SM_YES) &&
                                      certificate->worth == sm_worth_of_a_pair(options)))
        return SM_OK;
    return SM_FAIL(error, SM_BAD_DATA,
                   "%s: the certificate is for another objective than the options give",
                   certificate->listing.name);
}

sm_status sm_certificate_check_load(sm_certificate_check *check, const char *path,
                                    const sm_file_header *header, const sm_options *options,
                                    sm_error *error)
{
    const sm_certificate *certificate = &check->certificate;
    const sm_certified_dual *dual = &certificate->duals[SM_OF_WEIGHTS];
    pthread_mutex_init(&check->lock, NULL);
    SM_TRY(sm_certificate_load(&check->certificate, path, header, options, error));
    const size_t count = certificate->listing.labels.count + 1;
    SM_TRY(sm_region_grow(&check->low, count * sizeof(double), "the certificate", error));
    for (size_t i = 0; i < count; i++) {
        const sm_wide y = sm_certified_value(dual, dual->vertices[i].y);
        ((double *)check->low.data)[i] = -sm_wide_value_above(
            sm_wide_subtract(dual->bonus, sm_wide_add(y, y)), dual->exponent - 1);
    }
    const size_t forced = certificate->rules.forced_count;
    SM_TRY(sm_region_grow(&check->best, forced * sizeof(double), "the certificate", error));
    for (size_t i = 0; i < forced; i++)
        ((double *)check->best.data)[i] = -INFINITY;
    return check_objective(certificate, options, error);
}

void sm_certificate_check_free(sm_certificate_check *check)
{
    sm_certificate_free(&check->certificate);
    sm_region_free(&check->low);
    sm_region_free(&check->best);
}

/* Whether the value is at most the exact sum. Rounding can mislead only where it gives the value
 * itself, and a sum was not rounded if taking either term away leaves the other. */
static bool at_most_sum(double value, double a, double b)
{
    const double sum = a + b;
    return value < sum || (value == sum && sum - a == b && sum - b == a);
}

static sm_wide units_to_cover(const sm_certified_dual *dual, double value)
{
    return sm_wide_add(sm_wide_units(value, dual->exponent, true, SM_COVER_BITS), dual->bonus);
}

/* Most edges need only the y of their ends, or the least that a large one can be. */
static bool covers(const sm_certified_dual *dual, uint32_t u, uint32_t v, sm_wide units)
{
    const sm_stored_value a = dual->vertices[u].y, b = dual->vertices[v].y;
    return (sm_max(a, b) < SM_NEGATIVE_VALUE &&
            !sm_wide_less(
                sm_wide_of((sm_int128)sm_min(a, SM_LARGE_VALUE) + sm_min(b, SM_LARGE_VALUE)),
                units)) ||
           !sm_wide_less(sm_certified_cover(dual, u, v), units);
}

void sm_certificate_check_note(sm_certificate_check *check, sm_uncovered more)
{
    pthread_mutex_lock(&check->lock);
    const uint64_t count = check->uncovered.count;
    if (more.count > 0 && (count == 0 || more.position < check->uncovered.position))
        check->uncovered = more;
    check->uncovered.count = count + more.count;
    pthread_mutex_unlock(&check->lock);
}

void sm_certificate_check_note_forced(sm_certificate_check *check, size_t pair, double value)
{
    double *best = (double *)check->best.data + pair;
    pthread_mutex_lock(&check->lock);
    *best = fmax(*best, value);
    pthread_mutex_unlock(&check->lock);
}

/* `u` and `v` are the ends as a dual numbers them. */
static void see_forced(sm_certificate_check *check, const sm_batch *edges, const uint32_t *u,
                       const uint32_t *v)
{
    const sm_certified_rules *rules = &check->certificate.rules;
    const double sign = check->certificate.minimizes ? -1 : 1;
    for (size_t i = 0; i < edges->count; i++) {
        if (!sm_needs_of(rules, u[i]).forced || !sm_needs_of(rules, v[i]).forced)
            continue;
        const uint64_t how = sm_pair_table_get(&rules->barred, u[i], v[i]);
        if (how > 0 && how < SM_FORBIDDEN_ROW)
            sm_certificate_check_note_forced(check, how - 1, sign * edges->weight[i]);
    }
}

void sm_certificate_check_see_edges(sm_certificate_check *check, const sm_batch *edges,
                                    uint64_t position)
{
    const sm_certificate *certificate = &check->certificate;
    const sm_certified_dual *duals = certificate->duals;
    const double *low = check->low.data;
    uint32_t u[SM_LISTED_AT_ONCE], v[SM_LISTED_AT_ONCE];
    double at_u[SM_LISTED_AT_ONCE], at_v[SM_LISTED_AT_ONCE];
    const sm_wide one = units_to_cover(&duals[SM_OF_PAIRS], 1);
    sm_uncovered found = {0};
    sm_listing_find(&certificate->listing, edges->u, edges->count, u);
    sm_listing_find(&certificate->listing, edges->v, edges->count, v);
    for (size_t i = 0; i < edges->count; i++) {
        at_u[i] = low[u[i]];
        at_v[i] = low[v[i]];
    }
    for (size_t i = 0; i < edges->count; i++) {
        const double value = certificate->minimizes ? -edges->weight[i] : edges->weight[i];
        const bool covered =
            (at_most_sum(value, at_u[i], at_v[i]) ||
             covers(duals, u[i], v[i], units_to_cover(duals, value))) &&
            (certificate->dual_count == 1 || covers(&duals[SM_OF_PAIRS], u[i], v[i], one));
        if (!covered && !sm_pair_table_get(&certificate->rules.barred, u[i], v[i]) &&
            found.count++ == 0)
            found = (sm_uncovered){1, position + i, {edges->u[i], edges->v[i], edges->weight[i]}};
    }
    if (certificate->rules.forced_count > 0)
        see_forced(check, edges, u, v);
    if (found.count > 0)
        sm_certificate_check_note(check, found);
}

static sm_label label_in_graph(const sm_file_header *header, const sm_labels *labels,
                               uint32_t vertex, char digits[SM_LABEL_DIGITS_SIZE])
{
    return sm_label_spelled(
        header->numbered ? (sm_label){NULL, vertex} : sm_labels_get(labels, vertex), digits);
}

static sm_status fail_uncovered(const sm_certificate_check *check, const sm_file_header *header,
                                const sm_labels *labels, sm_error *error)
{
    const sm_edge edge = check->uncovered.first;
    char digits[2][SM_LABEL_DIGITS_SIZE], weight[SM_NUMBER_SIZE];
    sm_format_number(weight, edge.weight);
    sm_error_set(
        error, SM_BAD_DATA,
        "%s: the certificate does not cover the edge between \"%.80s\" and \"%.80s\" of weight %s",
        check->certificate.listing.name, label_in_graph(header, labels, edge.u, digits[0]).text,
        label_in_graph(header, labels, edge.v, digits[1]).text, weight);
    if (check->uncovered.count > 1)
        sm_error_append(error, "; %" PRIu64 " edges are uncovered in all", check->uncovered.count);
    return SM_BAD_DATA;
}

sm_status sm_certificate_check_judge(const sm_certificate_check *check, const sm_label_index *graph,
                                     const sm_file_header *header, sm_error *error)
{
    const sm_listing *listing = &check->certificate.listing;
    for (uint32_t place = 0; place < listing->labels.count; place++) {
        const sm_label label = sm_labels_get(&listing->labels, place);
        char digits[SM_LABEL_DIGITS_SIZE];
        if (header->numbered
                ? label.text || label.value >= header->vertices
                : sm_label_index_find(graph, label, sm_labels_on_right(&listing->labels, place)) ==
                      SM_NO_VERTEX)
            return SM_FAIL(error, SM_BAD_DATA, "%s:%" PRIu64 ": the graph has no vertex \"%.80s\"",
                           listing->name, ((const uint64_t *)check->certificate.lines.data)[place],
                           sm_label_spelled(label, digits).text);
    }
    for (size_t i = 0; i < check->certificate.rules.forced_count; i++) {
        const sm_forced_row *row = &check->certificate.rules.forced[i];
        if (((const double *)check->best.data)[i] == -INFINITY)
            return SM_FAIL(error, SM_BAD_DATA, "%s:%" PRIu64 ": the graph has no edge between %s",
                           listing->name, row->line, sm_listed_names(listing, row->places).text);
    }
    return check->uncovered.count ? fail_uncovered(check, header, graph->labels, error) : SM_OK;
}
