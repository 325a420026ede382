#include "check/certificate_check.h"

#include <float.h>
#include <math.h>

/* Above any cover: fewer than 2^32 sets and two vertices, each below 2^63. */
enum { COVER_BITS = 96 };

/* What the options say of the objective, if anything, must be what the certificate is for. */
static sm_status check_objective(const sm_certificate *certificate, const sm_options *options,
                                 sm_error *error)
{
    if (!sm_has_objective(options) || (certificate->minimizes == (options->minimize == SM_YES) &&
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
    /* The margin is for rounding here and in the sum of two, which is relative above 2^-1000. */
    for (size_t i = 0; i < count; i++) {
        const double low = ldexp((double)dual->vertices[i].y * (1 - 0x1p-50), dual->exponent);
        ((double *)check->low.data)[i] = low < 0x1p-1000 ? 0 : fmin(low, DBL_MAX / 2);
    }
    return check_objective(certificate, options, error);
}

void sm_certificate_check_free(sm_certificate_check *check)
{
    sm_certificate_free(&check->certificate);
    sm_region_free(&check->low);
}

/* A positive weight in whole units, rounded either way; 2^COVER_BITS if it is that or more. */
static sm_uint128 positive_units_of(double weight, int exponent, bool up)
{
    const uint64_t bits = sm_bits_of(weight), biased = bits >> 52;
    const uint64_t significand = (bits & (((uint64_t)1 << 52) - 1)) | (uint64_t)(biased > 0) << 52;
    const int shift = (int)sm_max(biased, 1) - 1075 - exponent;
    if (shift >= 0)
        return (int)sm_bit_length(significand) + shift > COVER_BITS
                   ? (sm_uint128)1 << COVER_BITS
                   : (sm_uint128)significand << shift;
    if (shift < -53)
        return up;
    return (significand + (up ? ((uint64_t)1 << -shift) - 1 : 0)) >> -shift;
}

static sm_int128 units_of(double value, int exponent, bool up)
{
    return value > 0   ? (sm_int128)positive_units_of(value, exponent, up)
           : value < 0 ? -(sm_int128)positive_units_of(-value, exponent, !up)
                       : 0;
}

static bool covers(const sm_certified_dual *dual, uint32_t u, uint32_t v, double value)
{
    const sm_int128 gain = units_of(value, dual->exponent, true) + dual->bonus;
    return gain <= (sm_int128)dual->vertices[u].y + dual->vertices[v].y ||
           gain <= (sm_int128)sm_certified_cover(dual, u, v);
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

void sm_certificate_check_see_edges(sm_certificate_check *check, const sm_batch *edges,
                                    uint64_t position)
{
    const sm_certificate *certificate = &check->certificate;
    const sm_certified_dual *duals = certificate->duals;
    const double *low = check->low.data;
    uint32_t u[SM_LISTED_AT_ONCE], v[SM_LISTED_AT_ONCE];
    double safe[SM_LISTED_AT_ONCE];
    sm_uncovered found = {0};
    sm_listing_find(&certificate->listing, edges->u, edges->count, u);
    sm_listing_find(&certificate->listing, edges->v, edges->count, v);
    for (size_t i = 0; i < edges->count; i++)
        safe[i] = duals->bonus <= 0 ? low[u[i]] + low[v[i]] : -INFINITY;
    for (size_t i = 0; i < edges->count; i++) {
        const double value = certificate->minimizes ? -edges->weight[i] : edges->weight[i];
        const bool covered =
            (value <= safe[i] || covers(duals, u[i], v[i], value)) &&
            (certificate->dual_count == 1 || covers(&duals[SM_OF_PAIRS], u[i], v[i], 1));
        if (!covered && found.count++ == 0)
            found = (sm_uncovered){1, position + i, {edges->u[i], edges->v[i], edges->weight[i]}};
    }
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
    return check->uncovered.count ? fail_uncovered(check, header, graph->labels, error) : SM_OK;
}

static double nearest(long double value)
{
    return fabsl(value) > DBL_MAX ? (value > 0 ? INFINITY : -INFINITY) : (double)value + 0.0;
}

static uint64_t most_pairs_of(const sm_certificate *certificate, uint64_t capacity)
{
    const sm_certified_dual *dual = &certificate->duals[SM_OF_PAIRS];
    const long double bound = ldexpl((long double)dual->bound, dual->exponent);
    const uint64_t half = capacity / 2;
    return certificate->dual_count > 1 && bound < half ? (uint64_t)bound : half;
}

/* Costs count negated here, so that all is maximised. */
sm_proof sm_certificate_check_proof(const sm_certificate_check *check,
                                    const sm_matching_check *matching, uint64_t capacity)
{
    const sm_certificate *certificate = &check->certificate;
    const sm_certified_dual *dual = &certificate->duals[SM_OF_WEIGHTS];
    const long double worth = certificate->worth,
                      surplus = ldexpl(dual->bonus, dual->exponent) - worth;
    const bool pairs_first = isinf(worth), costs = certificate->minimizes;
    const uint64_t most = most_pairs_of(certificate, capacity),
                   own = matching->listing.name ? matching->count : most;
    long double weight = 0;
    sm_int128 gains = 0;
    for (size_t i = 0; i < matching->count; i++) {
        const double value = costs ? -matching->pairs[i].weight : matching->pairs[i].weight;
        weight += value;
        gains += units_of(value, dual->exponent, false) + dual->bonus;
    }
    const uint64_t pairs = surplus < 0 && !pairs_first ? most : own;
    const long double idle = pairs_first ? 0 : worth / 2,
                      total = weight - idle * ((long double)capacity - 2.0L * matching->count),
                      bound = ldexpl((long double)((sm_int128)dual->bound -
                                                   (sm_int128)dual->bonus * pairs),
                                     dual->exponent) -
                              idle * ((long double)capacity - 2.0L * pairs) +
                              fmaxl(surplus, 0) * pairs;
    const double above =
        nearest(bound) < bound ? nextafter(nearest(bound), INFINITY) : nearest(bound);
    sm_proof proof = {.weight = nearest(costs ? -weight : weight),
                      .upper_bound = costs ? nearest(-total) : above,
                      .optimal = gains >= (sm_int128)dual->bound &&
                                 (surplus == 0 || (surplus < 0 && matching->count == most)),
                      .lower_bound = costs ? 0 - above : nearest(total),
                      .unmatched_cost = nearest(worth / 2),
                      .minimizes = costs,
                      .pairs = matching->count,
                      .most_pairs = most,
                      .own_capacities = certificate->has_capacities && !certificate->given};
    proof.gap =
        proof.optimal ? 0
        : pairs_first && matching->count < most
            ? 1
            : fmin(fmax((double)((bound - total) / fmaxl(fabsl(bound), fabsl(total))), DBL_EPSILON),
                   1);
    return proof;
}
