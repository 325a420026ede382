#include "check/claims.h"

enum { LEAST_ROOM = 1024 };

sm_status sm_claims_load(sm_claims *claims, const sm_file_header *header, const sm_options *options,
                         sm_error *error)
{
    sm_certificate *certificate = &claims->certificate.certificate;
    claims->header = header;
    sm_label_index_init(&claims->index, &claims->labels, header->bipartite);
    if (!claims->matching_path && !claims->certificate_path)
        return SM_OK;
    SM_TRY(sm_options_check_objective(options, error));
    SM_TRY(sm_capacity_table_load(&claims->capacities, options, error));
    SM_TRY(sm_capacity_table_fit(&claims->capacities, header->bipartite, error));
    certificate->given = sm_has_capacities(options) ? &claims->capacities : NULL;
    claims->matching.capacities = certificate;
    if (claims->certificate_path)
        SM_TRY(sm_certificate_check_load(&claims->certificate, claims->certificate_path, header,
                                         options, error));
    /* Only in a numbered file does the header count vertices. */
    const bool varied = certificate->given || certificate->has_capacities;
    claims->capacity = varied ? 0 : header->vertices;
    for (uint64_t vertex = 0; varied && vertex < header->vertices; vertex++)
        claims->capacity += sm_certified_capacity(certificate, (sm_label){NULL, vertex}, false);
    return claims->matching_path ? sm_matching_check_load(&claims->matching, claims->matching_path,
                                                          header, options, error)
                                 : SM_OK;
}

void sm_claims_free(sm_claims *claims)
{
    sm_matching_check_free(&claims->matching);
    sm_certificate_check_free(&claims->certificate);
    sm_capacity_table_free(&claims->capacities);
    sm_label_index_free(&claims->index);
    sm_labels_free(&claims->labels);
}

sm_status sm_claims_see_label(sm_claims *claims, sm_label label, bool right, sm_error *error)
{
    sm_listing *const listings[] = {
        claims->matching_path ? &claims->matching.listing : NULL,
        claims->certificate_path ? &claims->certificate.certificate.listing : NULL};
    const uint64_t expected = claims->labels.count;
    const bool grows = sm_claims_must_grow(claims);
    uint32_t vertex;
    claims->room += grows ? expected / 4 + LEAST_ROOM : 0;
    for (size_t i = 0; grows && i < SM_COUNT_OF(listings); i++)
        if (listings[i])
            SM_TRY(sm_listing_reserve(listings[i], claims->room, error));
    SM_TRY(sm_label_index_intern(&claims->index, label, right, &vertex, error));
    if (vertex != expected)
        return SM_FAIL(error, SM_BAD_DATA, "two vertices have the same label");
    claims->capacity += sm_certified_capacity(&claims->certificate.certificate, label, right);
    for (size_t i = 0; i < SM_COUNT_OF(listings); i++)
        if (listings[i])
            sm_listing_see_vertex(listings[i], vertex, label, right);
    return SM_OK;
}

void sm_claims_see_edges(sm_claims *claims, const sm_batch *edges, uint64_t position)
{
    for (size_t first = 0; first < edges->count; first += SM_LISTED_AT_ONCE) {
        const sm_batch part =
            sm_batch_slice(edges, first, sm_min(SM_LISTED_AT_ONCE, edges->count - first));
        if (claims->matching_path)
            sm_matching_check_see_edges(&claims->matching, &part);
        if (claims->certificate_path)
            sm_certificate_check_see_edges(&claims->certificate, &part, position + first);
    }
}

sm_status sm_claims_judge(const sm_claims *claims, sm_proof *proof, sm_error *error)
{
    SM_TRY(sm_matching_check_judge(&claims->matching, error));
    SM_TRY(sm_certificate_check_judge(&claims->certificate, &claims->index, claims->header, error));
    if (claims->certificate_path)
        *proof =
            sm_certificate_check_proof(&claims->certificate, &claims->matching, claims->capacity);
    return SM_OK;
}
