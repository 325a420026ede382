/* Verifying an edge file a range at a time, or points a share at a time. Each verifier holds all
 * claims against its own edges, and the one that has merged the findings of all judges them. */
#include "check/matched_points.h"
#include "check/pair_sweep.h"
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
    bool is_drained;   /* for points, whose source is not read */
};

static sm_status load(sm_verifier *verifier, sm_error *error)
{
    const sm_source *source = verifier->source;
    const sm_labels *labels = &source->labels;
    sm_result_check *checks = &verifier->checks;
    const sm_range *range = source->range;
    if (range)
        SM_TRY(sm_coverage_require_whole(range->joined.coverage, error));
    SM_TRY(sm_result_check_load(checks, range ? &range->index.ends.header : &source->facts.header,
                                &source->options, error));
    /* Only an edge file can hold labels that should have been folded before. */
    checks->folds &= range != NULL;
    for (uint32_t vertex = 0; vertex < labels->count; vertex++) {
        const sm_status status = sm_result_check_see_label(
            checks, sm_labels_get(labels, vertex), sm_labels_on_right(labels, vertex), error);
        if (status == SM_BAD_DATA)
            sm_error_prefix(error, "%s: vertex %" PRIu32 ": ", range ? range->path : "the points",
                            vertex);
        SM_TRY(status);
    }
    return SM_OK;
}

sm_status sm_verifier_new(sm_verifier **result, sm_source *source, const char *matching_path,
                          const char *certificate_path, sm_error *error)
{
    *result = NULL;
    if ((!source->range && !source->pairs) || source->started)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "a verifier needs points, or a range that has not been read from");
    if ((source->range || source->pairs->share.parts > 0) &&
        ((matching_path && strcmp(matching_path, "-") == 0) ||
         (certificate_path && strcmp(certificate_path, "-") == 0)))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "each range needs the matching and the certificate, so neither can come "
                       "from standard input");
    sm_verifier *verifier = sm_allocate(sizeof *verifier, error);
    if (!verifier)
        return SM_SYSTEM;
    if (source->range)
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

static findings findings_of(const sm_result_check *checks, sm_coverage coverage)
{
    return (findings){coverage, .digests = {checks->matching.listing.digest,
                                            checks->certificate.certificate.listing.digest}};
}

/* The matching comes first, as a fault in it is found at once. */
static sm_status drain_points(sm_verifier *verifier, sm_error *error)
{
    const sm_pairs *pairs = verifier->source->pairs;
    sm_result_check *checks = &verifier->checks;
    if (verifier->is_drained)
        return SM_FAIL(error, SM_BAD_USAGE, "the verifier has already been through its pairs");
    verifier->is_drained = true;
    SM_TRY(sm_check_matched_points(checks, &pairs->points, error));
    sm_see_forced_points(checks, &pairs->points);
    if (checks->certificate_path)
        SM_TRY(sm_sweep_pairs(&checks->certificate, verifier->source, error));
    verifier->found = findings_of(checks, pairs->share.parts ? pairs->share
                                                             : (sm_coverage){.end = 1, .parts = 1});
    return SM_OK;
}

sm_status sm_verifier_drain(sm_verifier *verifier, sm_error *error)
{
    sm_source *source = verifier->source;
    const sm_range *range = source->range;
    const sm_result_check *checks = &verifier->checks;
    const bool has_checks = checks->matching_path || checks->certificate_path;
    if (!range)
        return drain_points(verifier, error);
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
    verifier->found = findings_of(checks, range->own.coverage);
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
    for (size_t i = 0; i < verifier->checks.certificate.certificate.rules.forced_count; i++)
        sm_parcel_put(&parcel, (const double *)verifier->checks.certificate.best.data + i,
                      sizeof(double));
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
    double best;
    for (size_t i = 0; i < verifier->checks.certificate.certificate.rules.forced_count &&
                       sm_parcel_get(parcel, &best, sizeof best);
         i++)
        sm_certificate_check_note_forced(&verifier->checks.certificate, i, best);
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

static sm_status check_counts(const sm_range *range, const findings *found, sm_error *error)
{
    const sm_file_info *file = &range->index.ends.info;
    const uint64_t declared[] = {file->constant_blocks, file->decimal_blocks, file->f32_blocks,
                                 file->f64_blocks};
    if (memcmp(declared, found->encodings, sizeof declared) == 0)
        return SM_OK;
    return SM_FAIL(error, SM_BAD_DATA, "%s: the declared counts differ from what the file holds",
                   range->path);
}

static sm_file_info info_of(const sm_source *source)
{
    const sm_pairs *pairs = source->pairs;
    return source->range ? source->range->index.ends.info
                         : (sm_file_info){.vertices = pairs->points.count,
                                          .edges = pairs->groups.pairs,
                                          .bipartite = pairs->points.right != NULL,
                                          .labelled = 1};
}

sm_status sm_verifier_finish(const sm_verifier *verifier, sm_file_info *info, size_t info_size,
                             sm_proof *proof, size_t proof_size, sm_error *error)
{
    const sm_source *source = verifier->source;
    const sm_file_info whole = info_of(source);
    sm_proof proved = {0};
    SM_TRY(require_drained(verifier, error));
    SM_TRY(sm_coverage_require_whole(verifier->found.coverage, error));
    if (source->range)
        SM_TRY(check_counts(source->range, &verifier->found, error));
    SM_TRY(sm_result_check_judge(&verifier->checks, &proved, error));
    memcpy(info, &whole, sm_min(info_size, sizeof *info));
    memcpy(proof, &proved, sm_min(proof_size, sizeof *proof));
    return SM_OK;
}
