/* Verifying an edge file a range at a time. Each verifier holds all claims against its own edges,
 * and the one that has merged the findings of all judges them. */
#include "check/result_check.h"
#include "io/parcel.h"
#include "source/range.h"

#include <stdlib.h>

enum { EDGES_OF_A_TASK = 1 << 13 };

typedef struct findings {
    sm_coverage coverage; /* all zeros until the range has been read */
    uint64_t digests[2];  /* digests of the matching and the certificate */
    uint64_t encodings[SM_WEIGHT_ENCODINGS];
} findings;

struct sm_verifier {
    sm_source *source;
    sm_result_check checks;
    findings found;
    sm_batch batch;
    uint64_t position; /* of the batch in the file */
};

static sm_status load(sm_verifier *verifier, sm_error *error)
{
    const sm_source *source = verifier->source;
    const sm_labels *labels = &source->labels;
    sm_result_check *checks = &verifier->checks;
    SM_TRY(sm_coverage_require_whole(source->range->joined.coverage, error));
    SM_TRY(sm_result_check_load(checks, &source->range->index.header, &source->options, error));
    for (uint32_t vertex = 0; vertex < labels->count; vertex++) {
        const sm_status status = sm_result_check_see_label(
            checks, sm_labels_get(labels, vertex), sm_labels_on_right(labels, vertex), error);
        if (status == SM_BAD_DATA)
            sm_error_prefix(error, "%s: vertex %" PRIu32 ": ", source->range->path, vertex);
        SM_TRY(status);
    }
    return SM_OK;
}

sm_status sm_verifier_new(sm_verifier **result, sm_source *source, const char *matching_path,
                          const char *certificate_path, sm_error *error)
{
    *result = NULL;
    if (!source->range || source->started)
        return SM_FAIL(error, SM_BAD_USAGE, "a verifier needs a range that has not been read from");
    if ((matching_path && strcmp(matching_path, "-") == 0) ||
        (certificate_path && strcmp(certificate_path, "-") == 0))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "each range needs the matching and the certificate, so neither can come "
                       "from standard input");
    sm_verifier *verifier = sm_allocate(sizeof *verifier, error);
    if (!verifier)
        return SM_SYSTEM;
    source->range->as_stored = true;
    verifier->source = source;
    verifier->checks.matching_path = matching_path;
    verifier->checks.certificate_path = certificate_path;
    const sm_status status = load(verifier, error);
    if (status == SM_OK)
        *result = verifier;
    else
        sm_verifier_free(verifier);
    return status;
}

void sm_verifier_free(sm_verifier *verifier)
{
    if (verifier)
        sm_result_check_free(&verifier->checks);
    free(verifier);
}

static void see_part(void *context, size_t task)
{
    sm_verifier *verifier = context;
    const sm_span span = sm_span_of(task, EDGES_OF_A_TASK, verifier->batch.count);
    const sm_batch part = sm_batch_slice(&verifier->batch, span.first, span.end - span.first);
    sm_result_check_see_edges(&verifier->checks, &part, verifier->position + span.first);
}

sm_status sm_verifier_drain(sm_verifier *verifier, sm_error *error)
{
    sm_source *source = verifier->source;
    const sm_range *range = source->range;
    const sm_result_check *checks = &verifier->checks;
    const bool has_checks = checks->matching_path || checks->certificate_path;
    if (source->started)
        return SM_FAIL(error, SM_BAD_USAGE, "the source has already been read from");
    verifier->position = range->own.from.first_edge;
    do {
        SM_TRY(sm_source_next(source, &verifier->batch, error));
        sm_team_run(&source->team,
                    has_checks ? sm_task_count(verifier->batch.count, EDGES_OF_A_TASK) : 0,
                    see_part, verifier);
        verifier->position += verifier->batch.count;
    } while (verifier->batch.count > 0);
    verifier->found = (findings){range->own.coverage,
                                 .digests = {checks->matching.listing.digest,
                                             checks->certificate.certificate.listing.digest}};
    memcpy(verifier->found.encodings, range->seen.encodings, sizeof range->seen.encodings);
    return SM_OK;
}

static sm_status require_drained(const sm_verifier *verifier, sm_error *error)
{
    return verifier->found.coverage.parts > 0
               ? SM_OK
               : SM_FAIL(error, SM_BAD_USAGE, "the verifier has failed, or not read its range");
}

enum { UNSEEN, CONFIRMED, OF_ANOTHER_WEIGHT };

sm_status sm_verifier_export(const sm_verifier *verifier, const sm_channel *channel,
                             sm_error *error)
{
    SM_TRY(require_drained(verifier, error));
    const sm_matching_check *matching = &verifier->checks.matching;
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_FINDINGS);
    sm_parcel_put(&parcel, &verifier->found, sizeof verifier->found);
    sm_parcel_put(&parcel, &verifier->checks.certificate.uncovered, sizeof(sm_uncovered));
    for (size_t i = 0; i < matching->count; i++) {
        const sm_listed_pair *pair = &matching->pairs[i];
        const uint8_t state = pair->confirmed  ? CONFIRMED
                              : pair->has_ends ? OF_ANOTHER_WEIGHT
                                               : UNSEEN;
        sm_parcel_put(&parcel, &state, sizeof state);
        if (state == OF_ANOTHER_WEIGHT)
            sm_parcel_put(&parcel, &pair->other_weight, sizeof pair->other_weight);
    }
    return sm_parcel_send(&parcel, SM_OK, error);
}

static sm_status merge(sm_verifier *verifier, sm_parcel *parcel, sm_error *error)
{
    sm_matching_check *matching = &verifier->checks.matching;
    findings other, *own = &verifier->found;
    sm_uncovered uncovered;
    sm_parcel_get(parcel, &other, sizeof other);
    sm_parcel_get(parcel, &uncovered, sizeof uncovered);
    SM_TRY(sm_coverage_extend(&own->coverage, other.coverage, error));
    for (size_t i = 0; i < SM_COUNT_OF(own->digests); i++)
        if (other.digests[i] != own->digests[i])
            return SM_FAIL(error, SM_BAD_DATA,
                           "range %" PRIu64 " was held against another %s than range %" PRIu64,
                           other.coverage.first, i ? "certificate" : "matching",
                           own->coverage.first);
    for (size_t i = 0; i < SM_WEIGHT_ENCODINGS; i++)
        own->encodings[i] += other.encodings[i];
    if (uncovered.count > 0)
        sm_certificate_check_note(&verifier->checks.certificate, uncovered);
    uint8_t state;
    for (size_t i = 0; i < matching->count && sm_parcel_get(parcel, &state, sizeof state); i++) {
        double weight = matching->pairs[i].weight;
        if (state == OF_ANOTHER_WEIGHT)
            sm_parcel_get(parcel, &weight, sizeof weight);
        if (state != UNSEEN)
            sm_matching_check_note(matching, &matching->pairs[i], weight);
    }
    return SM_OK;
}

sm_status sm_verifier_merge(sm_verifier *verifier, const sm_channel *channel, sm_error *error)
{
    SM_TRY(require_drained(verifier, error));
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_FINDINGS);
    const sm_status status = sm_parcel_close(&parcel, merge(verifier, &parcel, error), error);
    if (status != SM_OK)
        verifier->found = (findings){0};
    return status;
}

sm_status sm_verifier_finish(const sm_verifier *verifier, sm_file_info *info, size_t info_size,
                             sm_proof *proof, size_t proof_size, sm_error *error)
{
    const sm_range *range = verifier->source->range;
    const sm_file_info *file = &range->index.info;
    const uint64_t declared[] = {file->constant_blocks, file->decimal_blocks, file->f32_blocks,
                                 file->f64_blocks};
    sm_proof proved = {0};
    SM_TRY(require_drained(verifier, error));
    SM_TRY(sm_coverage_require_whole(verifier->found.coverage, error));
    if (memcmp(declared, verifier->found.encodings, sizeof declared) != 0)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the declared counts differ from what the file holds", range->path);
    SM_TRY(sm_result_check_judge(&verifier->checks, &proved, error));
    memcpy(info, file, sm_min(info_size, sizeof *info));
    memcpy(proof, &proved, sm_min(proof_size, sizeof *proof));
    return SM_OK;
}
