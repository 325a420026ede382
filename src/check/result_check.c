#include "check/result_check.h"

#include "check/certificate_proof.h"
#include "check/given_rules.h"
#include "check/obedience.h"
#include "labels/twins.h"

#include <stdlib.h>

enum { LEAST_ROOM = 1024 };

sm_status sm_result_check_load(sm_result_check *checks, const sm_file_header *header,
                               const sm_options *options, sm_error *error)
{
    sm_certificate *certificate = &checks->certificate.certificate;
    checks->header = header;
    checks->folds = options->fold_labels == SM_YES;
    sm_label_index_init(&checks->index, &checks->labels, header->bipartite);
    if (!checks->matching_path && !checks->certificate_path)
        return SM_OK;
    SM_TRY(sm_options_check_objective(options, error));
    SM_TRY(sm_capacity_table_load(&checks->capacities, options, error));
    SM_TRY(sm_capacity_table_fit(&checks->capacities, header->bipartite, error));
    SM_TRY(sm_given_rules_load(checks, options, error));
    certificate->given = sm_has_capacities(options) ? &checks->capacities : NULL;
    checks->matching.capacities = certificate;
    if (checks->certificate_path)
        SM_TRY(sm_certificate_check_load(&checks->certificate, checks->certificate_path, header,
                                         options, error));
    /* Only in a numbered file does the header count vertices. */
    const bool varied = certificate->given || certificate->has_capacities;
    checks->capacity = varied ? 0 : header->vertices;
    for (uint64_t vertex = 0; varied && vertex < header->vertices; vertex++)
        checks->capacity += sm_certified_capacity(certificate, (sm_label){NULL, vertex}, false);
    if (!checks->matching_path)
        return SM_OK;
    SM_TRY(
        sm_matching_check_load(&checks->matching, checks->matching_path, header, options, error));
    return sm_check_obedience(&checks->matching, certificate, error);
}

void sm_result_check_free(sm_result_check *checks)
{
    sm_matching_check_free(&checks->matching);
    sm_certificate_check_free(&checks->certificate);
    sm_capacity_table_free(&checks->capacities);
    if (checks->rules)
        sm_rule_table_free(checks->rules);
    free(checks->rules);
    sm_label_index_free(&checks->index);
    sm_labels_free(&checks->labels);
}

sm_status sm_result_check_see_label(sm_result_check *checks, sm_label label, bool right,
                                    sm_error *error)
{
    sm_listing *const listings[] = {
        checks->matching_path ? &checks->matching.listing : NULL,
        checks->certificate_path ? &checks->certificate.certificate.listing : NULL};
    const uint64_t expected = checks->labels.count;
    const bool grows = sm_result_check_must_grow(checks);
    uint32_t vertex;
    checks->room += grows ? expected / 4 + LEAST_ROOM : 0;
    for (size_t i = 0; grows && i < SM_COUNT_OF(listings); i++)
        if (listings[i])
            SM_TRY(sm_listing_reserve(listings[i], checks->room, error));
    SM_TRY(sm_label_index_intern(&checks->index, label, right, &vertex, error));
    if (vertex != expected)
        return SM_FAIL(error, SM_BAD_DATA, "two vertices have the same label");
    const sm_certificate *certificate = &checks->certificate.certificate;
    const uint64_t capacity = sm_certified_capacity(certificate, label, right);
    checks->capacity += capacity;
    if (sm_is_spread(&certificate->rules, right))
        checks->largest = sm_max(checks->largest, capacity);
    for (size_t i = 0; i < SM_COUNT_OF(listings); i++)
        if (listings[i])
            sm_listing_see_vertex(listings[i], vertex, label, right);
    return SM_OK;
}

void sm_result_check_see_edges(sm_result_check *checks, const sm_batch *edges, uint64_t position)
{
    for (size_t first = 0; first < edges->count; first += SM_LISTED_AT_ONCE) {
        const sm_batch part =
            sm_batch_slice(edges, first, sm_min(SM_LISTED_AT_ONCE, edges->count - first));
        if (checks->matching_path)
            sm_matching_check_see_edges(&checks->matching, &part);
        if (checks->certificate_path)
            sm_certificate_check_see_edges(&checks->certificate, &part, position + first);
    }
}

/* The file is judged as it is stored, so folding must not change its graph. */
static sm_status require_folded(const sm_result_check *checks, sm_error *error)
{
    uint32_t twins[2];
    char digits[SM_LABEL_DIGITS_SIZE];
    SM_TRY(sm_find_twins(&checks->index, twins, error));
    if (twins[0] == SM_NO_VERTEX)
        return SM_OK;
    return SM_FAIL(
        error, SM_BAD_DATA,
        "the edge file has both \"%.80s\" and \"%.80s\"; convert it with --fold-labels first",
        sm_label_spelled(sm_labels_get(&checks->labels, twins[0]), digits).text,
        sm_labels_get(&checks->labels, twins[1]).text);
}

sm_status sm_result_check_judge(const sm_result_check *checks, sm_proof *proof, sm_error *error)
{
    if (checks->folds)
        SM_TRY(require_folded(checks, error));
    SM_TRY(sm_matching_check_judge(&checks->matching, error));
    SM_TRY(sm_certificate_check_judge(&checks->certificate, &checks->index, checks->header, error));
    SM_TRY(sm_given_rules_judge(checks, error));
    if (!checks->certificate_path)
        return SM_OK;
    const sm_certificate *certificate = &checks->certificate.certificate;
    SM_TRY(sm_check_count_step(certificate, sm_min(checks->largest, checks->labels.count), error));
    *proof = sm_certificate_proof(&checks->certificate, &checks->matching, checks->capacity);
    proof->own_rules = !checks->rules && sm_has_certified_rules(&certificate->rules);
    return SM_OK;
}
