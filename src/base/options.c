#include "base/options.h"

#include "base/ascii.h"
#include "base/bits.h"
#include "base/delimiter.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/point_options.h"
#include "base/team.h"

#include <stdlib.h>

static const sm_options defaults = {
    .direct = SM_YES,
    .buffers = 2,
    .simd = SM_SIMD_AVX512,
    .header = SM_AUTO,
    .comments = SM_AUTO,
    .quotes = SM_AUTO,
    .bipartite = SM_AUTO,
    .decompress = SM_YES,
    .block_edges = SM_MAX_BLOCK_EDGES,
    .merge = SM_NO_MERGE,
    .k = 1.717,
    .epsilon = 0.1,
    .gap = -1,
    .time_limit = INFINITY,
    .checkpoint_every = -1,
    .unmatched_cost = INFINITY,
    .spread = SM_NO_SPREAD,
    .metric = SM_METRIC_UNSET,
    .max_distance = INFINITY,
};

typedef enum value_type {
    WORD,
    COUNT,
    REAL,
    AMOUNT,
    SHARE,
    SECONDS,
    CAPACITY,
    COLUMN,
    PATH,
    DELIMITER,
    WEIGHT_MAP,
    MISSING,
    POINTS,
    FEATURES,
    GROUP,
    WITHIN,
    CALIPER,
    DISTANCE
} value_type;

typedef struct option {
    const char *name;
    size_t offset;
    value_type type;
    const char *words;    /* WORD: in the order of the field's enum */
    uint64_t least, most; /* COUNT: inclusive; REAL: the value must exceed `least` */
} option;

#define FIELD(name) offsetof(sm_options, name)

static const option table[] = {
    {"io", FIELD(io), WORD, .words = "auto, uring, pread"},
    {"direct", FIELD(direct), WORD, .words = "no, yes"},
    {"buffer-size", FIELD(buffer_size), COUNT, .least = 4 * SM_KIB, .most = 1024 * SM_MIB},
    {"queue-depth", FIELD(queue_depth), COUNT, .least = 1, .most = SM_MAX_QUEUE_DEPTH},
    {"buffers", FIELD(buffers), COUNT, .least = 1, .most = 2},
    {"read-limit", FIELD(read_limit), COUNT, .least = 1, .most = UINT64_MAX},
    {"threads", FIELD(threads), COUNT, .least = 1, .most = SM_MOST_THREADS},
    {"simd", FIELD(simd), WORD, .words = "none, avx2, auto"},
    {"format", FIELD(format), WORD,
     .words = "auto, sme, edgelist, csv, tsv, matrix, ranked, mtx, dimacs, metis, dimacs10, "
              "u32u32, u32u32f32, u64u64f64, i64i64"},
    {"delimiter", FIELD(delimiter), .type = DELIMITER},
    {"decimal", FIELD(decimal), WORD, .words = "auto, point, comma"},
    {"header", FIELD(header), WORD, .words = "no, yes, auto"},
    {"comments", FIELD(comments), WORD, .words = "no, yes"},
    {"quotes", FIELD(quotes), WORD, .words = "no, yes"},
    {"skip-rows", FIELD(skip_rows), COUNT, .least = 0, .most = UINT32_MAX},
    {"missing", FIELD(missing), .type = MISSING},
    {"numeric-labels", FIELD(numeric_labels), WORD, .words = "no, yes"},
    {"fold-labels", FIELD(fold_labels), WORD, .words = "no, yes"},
    {"text-labels", FIELD(text_labels), WORD, .words = "no, yes"},
    {"strict", FIELD(strict), WORD, .words = "no, yes"},
    {"decompress", FIELD(decompress), WORD, .words = "no, yes"},
    {"abs", FIELD(magnitudes), WORD, .words = "no, yes"},
    {"signed", FIELD(keeps_signs), WORD, .words = "no, yes"},
    {"keep-ends", FIELD(keeps_ends), WORD, .words = "no, yes"},
    {"bipartite", FIELD(bipartite), WORD, .words = "no, yes"},
    {"weights", FIELD(round_to_f32), WORD, .words = "exact, f32"},
    {"source-column", FIELD(source_column), .type = COLUMN},
    {"target-column", FIELD(target_column), .type = COLUMN},
    {"weight-column", FIELD(weight_column), .type = COLUMN},
    {"weight-map", FIELD(weight_map), .type = WEIGHT_MAP},
    {"block-edges", FIELD(block_edges), COUNT, .least = 1, .most = SM_MAX_BLOCK_EDGES},
    {"merge", FIELD(merge), WORD, .words = "sum, max, min, mean, none"},
    {"points", FIELD(points), POINTS, .words = "no, yes"},
    {"id-column", FIELD(id_column), .type = COLUMN},
    {"features", FIELD(features), .type = FEATURES},
    {"metric", FIELD(metric), WORD,
     .words = "euclidean, sqeuclidean, manhattan, cosine, haversine, mahalanobis"},
    {"group", FIELD(group), .type = GROUP},
    {"within", FIELD(within), .type = WITHIN},
    {"caliper", FIELD(calipers), .type = CALIPER},
    {"max-distance", FIELD(max_distance), .type = DISTANCE},
    {"algorithm", FIELD(algorithm), WORD, .words = "shadow, local-ratio"},
    {"k", FIELD(k), REAL, .least = 1},
    {"epsilon", FIELD(epsilon), REAL, .least = 0},
    {"refine", FIELD(refine), WORD, .words = "no, yes"},
    {"keep", FIELD(keep), COUNT, .least = 2, .most = 1024},
    {"memory", FIELD(memory), COUNT, .least = 1, .most = UINT64_MAX},
    {"gap", FIELD(gap), .type = SHARE},
    {"exact", FIELD(exact), WORD, .words = "no, yes"},
    {"passes", FIELD(passes), COUNT, .least = 1, .most = UINT32_MAX},
    {"time-limit", FIELD(time_limit), .type = SECONDS},
    {"scratch", FIELD(scratch), .type = PATH},
    {"checkpoint", FIELD(checkpoint), .type = PATH},
    {"checkpoint-every", FIELD(checkpoint_every), .type = SECONDS},
    {"keep-checkpoint", FIELD(keeps_checkpoint), WORD, .words = "no, yes"},
    {"minimize", FIELD(minimize), WORD, .words = "no, yes"},
    {"most-pairs", FIELD(most_pairs), WORD, .words = "no, yes"},
    {"unmatched-cost", FIELD(unmatched_cost), .type = AMOUNT},
    {"capacity", FIELD(capacity[SM_BOTH_SIDES]), CAPACITY, .most = UINT32_MAX},
    {"source-capacity", FIELD(capacity[SM_SOURCE_SIDE]), CAPACITY, .most = UINT32_MAX},
    {"target-capacity", FIELD(capacity[SM_TARGET_SIDE]), CAPACITY, .most = UINT32_MAX},
    {"minimum", FIELD(minimum[SM_BOTH_SIDES]), CAPACITY, .most = UINT32_MAX},
    {"source-minimum", FIELD(minimum[SM_SOURCE_SIDE]), CAPACITY, .most = UINT32_MAX},
    {"target-minimum", FIELD(minimum[SM_TARGET_SIDE]), CAPACITY, .most = UINT32_MAX},
    {"forbid", FIELD(forbid), .type = PATH},
    {"force", FIELD(force), .type = PATH},
    {"spread", FIELD(spread), WORD, .words = "source, target"},
};

static sm_status set_word(const option *entry, void *field, const char *value, sm_error *error)
{
    const char *word = entry->words;
    for (unsigned index = 0; *word; index++) {
        size_t length = strcspn(word, ",");
        if (strlen(value) == length && sm_same_letters(word, value, length)) {
            memcpy(field, &index, sizeof index);
            return SM_OK;
        }
        word += length + strspn(word + length, ", ");
    }
    return SM_FAIL(error, SM_BAD_USAGE, "%s \"%s\" is not one of: %s", entry->name, value,
                   entry->words);
}

static sm_status set_count(const option *entry, uint64_t *field, const char *value, sm_error *error)
{
    uint64_t count;
    if (sm_parse_count(value, &count) && count >= entry->least && count <= entry->most) {
        *field = count;
        return SM_OK;
    }
    return SM_FAIL(error, SM_BAD_USAGE,
                   "%s \"%s\" is not a whole number from %" PRIu64 " to %" PRIu64, entry->name,
                   value, entry->least, entry->most);
}

static sm_status set_real(const option *entry, double *field, const char *value, sm_error *error)
{
    double real;
    if (sm_parse_number(value, strlen(value), '.', &real) == SM_NUMBER_OK &&
        real > (double)entry->least) {
        *field = real;
        return SM_OK;
    }
    return SM_FAIL(error, SM_BAD_USAGE, "%s \"%s\" is not a number greater than %" PRIu64,
                   entry->name, value, entry->least);
}

static sm_status set_amount(const option *entry, double *field, const char *value, sm_error *error)
{
    double amount;
    if (sm_parse_number(value, strlen(value), '.', &amount) != SM_NUMBER_OK)
        return SM_FAIL(error, SM_BAD_USAGE, "%s \"%s\" is not a finite number", entry->name, value);
    *field = amount;
    return SM_OK;
}

static sm_status set_share(const option *entry, double *field, const char *value, sm_error *error)
{
    const size_t length = strlen(value);
    const bool percent = length > 0 && value[length - 1] == '%';
    double share;
    if (sm_parse_number(value, length - percent, '.', &share) == SM_NUMBER_OK && share >= 0 &&
        share < (percent ? 100 : 1)) {
        *field = percent ? share / 100 : share;
        return SM_OK;
    }
    return SM_FAIL(error, SM_BAD_USAGE,
                   "%s \"%s\" is not a share from 0 to below 1, such as 0.001 or 0.1%%",
                   entry->name, value);
}

static sm_status set_seconds(const option *entry, double *field, const char *value, sm_error *error)
{
    double seconds;
    if (sm_parse_number(value, strlen(value), '.', &seconds) != SM_NUMBER_OK || seconds < 0)
        return SM_FAIL(error, SM_BAD_USAGE, "%s \"%s\" is not a number of seconds, such as 3600",
                       entry->name, value);
    *field = seconds;
    return SM_OK;
}

static sm_status set_path(const option *entry, char *field, const char *value, sm_error *error)
{
    const size_t length = strlen(value);
    if (length == 0 || length >= SM_PATH_SIZE)
        return SM_FAIL(error, SM_BAD_USAGE, "%s needs a path of 1 to %d bytes", entry->name,
                       SM_PATH_SIZE - 1);
    memcpy(field, value, length + 1);
    return SM_OK;
}

/* What reads as a number is never taken for a path. */
static sm_status set_capacity(const option *entry, char *field, const char *value, sm_error *error)
{
    uint64_t count;
    if (sm_parse_count(value, &count) ||
        sm_parse_number(value, strlen(value), '.', &(double){0}) == SM_NUMBER_OK)
        SM_TRY(set_count(entry, &count, value, error));
    return set_path(entry, field, value, error);
}

static sm_status add_missing(sm_options *options, const char *value, sm_error *error)
{
    if (options->missing_count == SM_MOST_MISSING || strlen(value) >= SM_MISSING_SIZE)
        return SM_FAIL(error, SM_BAD_USAGE, "missing takes up to %d texts of up to %d bytes",
                       SM_MOST_MISSING, SM_MISSING_SIZE - 1);
    memcpy(options->missing[options->missing_count++], value, strlen(value) + 1);
    return SM_OK;
}

static sm_status set_column(const option *entry, char *field, const char *value, sm_error *error)
{
    size_t length = strlen(value);
    if (length == 0 || length >= SM_COLUMN_NAME_SIZE || strspn(value, "0") == length)
        return SM_FAIL(error, SM_BAD_USAGE, "%s \"%s\" is neither a name nor a number from 1",
                       entry->name, value);
    memcpy(field, value, length + 1);
    return SM_OK;
}

static sm_status set_points(const option *entry, sm_options *options, const char *value,
                            sm_error *error)
{
    sm_choice choice = SM_NO;
    SM_TRY(set_word(entry, &choice, value, error));
    sm_options_choose_points(options, choice);
    return SM_OK;
}

sm_status sm_options_set(sm_options *options, const char *name, const char *value, sm_error *error)
{
    if (!options || !name || !value)
        return SM_FAIL(error, SM_BAD_USAGE, "an option needs a name and a value");
    for (const option *entry = table; entry < table + SM_COUNT_OF(table); entry++) {
        if (strcmp(entry->name, name) != 0)
            continue;
        void *field = (char *)options + entry->offset;
        switch (entry->type) {
        case WORD:
            return set_word(entry, field, value, error);
        case COUNT:
            return set_count(entry, field, value, error);
        case REAL:
            return set_real(entry, field, value, error);
        case AMOUNT:
            return set_amount(entry, field, value, error);
        case CAPACITY:
            return set_capacity(entry, field, value, error);
        case SHARE:
            return set_share(entry, field, value, error);
        case SECONDS:
            return set_seconds(entry, field, value, error);
        case PATH:
            return set_path(entry, field, value, error);
        case DELIMITER:
            return sm_set_delimiter(field, value, error);
        case WEIGHT_MAP:
            return sm_parse_weight_map(value, field, error);
        case MISSING:
            return add_missing(options, value, error);
        case COLUMN:
            return set_column(entry, field, value, error);
        case POINTS:
            return set_points(entry, options, value, error);
        case FEATURES:
            return sm_set_features(field, value, error);
        case GROUP:
            return sm_set_group(field, value, error);
        case WITHIN:
            return sm_add_within(field, value, error);
        case CALIPER:
            return sm_add_caliper(field, value, error);
        case DISTANCE:
            return sm_set_max_distance(field, value, error);
        }
    }
    return SM_FAIL(error, SM_BAD_USAGE, "there is no option \"%s\"", name);
}

sm_status sm_options_check_objective(const sm_options *options, sm_error *error)
{
    SM_TRY(sm_refuse_merge(options, error));
    if (isfinite(options->unmatched_cost) && options->minimize != SM_YES)
        return SM_FAIL(error, SM_BAD_USAGE, "--unmatched-cost needs --minimize");
    if (isfinite(options->unmatched_cost) && options->most_pairs == SM_YES)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "--unmatched-cost trades pairs for cost, which --most-pairs forbids");
    if (options->spread != SM_NO_SPREAD && !sm_values_pairs(options))
        return SM_FAIL(error, SM_BAD_USAGE, "--spread needs --minimize or --most-pairs");
    if (options->spread != SM_NO_SPREAD && isfinite(options->unmatched_cost))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "--unmatched-cost trades pairs for cost, which --spread forbids");
    return SM_OK;
}

const sm_options *sm_options_or_defaults(const sm_options *options)
{
    return options ? options : &defaults;
}

sm_status sm_options_new(sm_options **options, sm_error *error)
{
    *options = sm_allocate(sizeof **options, error);
    if (!*options)
        return SM_SYSTEM;
    **options = defaults;
    return SM_OK;
}

void sm_options_free(sm_options *options)
{
    free(options);
}

void sm_options_on_progress(sm_options *options, sm_progress_fn callback, void *context)
{
    options->progress = callback;
    options->progress_context = context;
}

void sm_options_on_notice(sm_options *options, sm_notice_fn callback, void *context)
{
    options->notice = callback;
    options->notice_context = context;
}
