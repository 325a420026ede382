/* The options as the library's parts read them. */
#ifndef SM_BASE_OPTIONS_H
#define SM_BASE_OPTIONS_H

#include "base/cpu.h"
#include "base/delimiter.h"
#include "base/error.h"
#include "base/weight_map.h"

#include <shadowmatch/options.h>

#include <math.h>
#include <string.h>

enum {
    SM_MAX_BLOCK_EDGES = 65536,
    SM_MAX_QUEUE_DEPTH = 64,
    SM_COLUMN_NAME_SIZE = 256,
    SM_PATH_SIZE = 4096
};

enum { SM_MOST_MISSING = 16, SM_MISSING_SIZE = 64 };

typedef enum sm_choice { SM_NO, SM_YES, SM_AUTO } sm_choice;
typedef enum sm_io { SM_IO_AUTO, SM_IO_URING, SM_IO_PREAD } sm_io;
typedef enum sm_algorithm { SM_SHADOW, SM_LOCAL_RATIO } sm_algorithm;
typedef enum sm_decimal { SM_DECIMAL_AUTO, SM_DECIMAL_POINT, SM_DECIMAL_COMMA } sm_decimal;

typedef enum sm_format {
    SM_FORMAT_AUTO,
    SM_FORMAT_EDGE_FILE,
    SM_FORMAT_EDGE_LIST,
    SM_FORMAT_CSV,
    SM_FORMAT_TSV,
    SM_FORMAT_MATRIX,
    SM_FORMAT_RANKED,
    SM_FORMAT_MATRIX_MARKET,
    SM_FORMAT_DIMACS,
    SM_FORMAT_METIS,
    SM_FORMAT_DIMACS10,
    SM_FORMAT_U32_U32,
    SM_FORMAT_U32_U32_F32,
    SM_FORMAT_U64_U64_F64,
    SM_FORMAT_I64_I64
} sm_format;

typedef enum sm_metric_name {
    SM_EUCLIDEAN,
    SM_SQEUCLIDEAN,
    SM_MANHATTAN,
    SM_COSINE,
    SM_HAVERSINE,
    SM_MAHALANOBIS,
    SM_METRIC_UNSET
} sm_metric_name;

enum { SM_MOST_CONDITIONS = 16, SM_FEATURES_SIZE = 8192 };

/* Of the options within and caliper. */
typedef struct sm_conditions {
    size_t count;
    char columns[SM_MOST_CONDITIONS][SM_COLUMN_NAME_SIZE];
    double widths[SM_MOST_CONDITIONS];
} sm_conditions;

typedef enum sm_merge {
    SM_MERGE_SUM,
    SM_MERGE_MAX,
    SM_MERGE_MIN,
    SM_MERGE_MEAN,
    SM_NO_MERGE
} sm_merge;

typedef enum sm_spread { SM_SPREAD_SOURCES, SM_SPREAD_TARGETS, SM_NO_SPREAD } sm_spread;

/* The options that give capacities, and those that give minimums. */
enum { SM_SOURCE_SIDE, SM_TARGET_SIDE, SM_BOTH_SIDES, SM_CAPACITY_OPTIONS };

struct sm_options {
    sm_io io;
    sm_choice direct;
    uint64_t buffer_size, queue_depth; /* 0 lets the device decide */
    uint64_t buffers;
    uint64_t read_limit; /* in bytes a second, or 0 */
    uint64_t threads;    /* 0 for the default */
    sm_simd simd;

    sm_format format;
    char delimiter[SM_DELIMITER_SIZE]; /* empty to guess it; a space for any white space */
    sm_decimal decimal;
    sm_choice header, comments, quotes, bipartite; /* SM_AUTO leaves room for doubt */
    sm_choice decompress, magnitudes, round_to_f32, numeric_labels, text_labels, strict;
    sm_choice keeps_signs, fold_labels, keeps_ends;
    uint64_t skip_rows;
    size_t missing_count;
    char missing[SM_MOST_MISSING][SM_MISSING_SIZE];
    char source_column[SM_COLUMN_NAME_SIZE], target_column[SM_COLUMN_NAME_SIZE];
    char weight_column[SM_COLUMN_NAME_SIZE];
    sm_weight_map weight_map;
    uint64_t block_edges;
    sm_merge merge;

    sm_choice points;
    sm_metric_name metric;
    char id_column[SM_COLUMN_NAME_SIZE], features[SM_FEATURES_SIZE];
    char group[SM_COLUMN_NAME_SIZE]; /* column=value, or empty */
    sm_conditions within, calipers;
    double max_distance; /* infinite if not set */

    sm_algorithm algorithm;
    double k, epsilon;
    sm_choice refine;
    uint64_t keep, memory; /* 0 for the default */
    sm_choice exact;
    double gap;        /* negative if not set */
    uint64_t passes;   /* 0 for no limit */
    double time_limit; /* in seconds; infinite if not set */
    char scratch[SM_PATH_SIZE];
    char checkpoint[SM_PATH_SIZE];
    double checkpoint_every; /* in seconds; negative if not set */
    sm_choice keeps_checkpoint;
    sm_choice minimize, most_pairs;
    double unmatched_cost;                            /* infinite if not set */
    char capacity[SM_CAPACITY_OPTIONS][SM_PATH_SIZE]; /* each a count, a path or empty */
    char minimum[SM_CAPACITY_OPTIONS][SM_PATH_SIZE];  /* the same */
    char forbid[SM_PATH_SIZE], force[SM_PATH_SIZE];
    sm_spread spread;
    bool is_bound; /* by a rule that a matcher was given by number */

    sm_progress_fn progress;
    void *progress_context;
    sm_notice_fn notice;
    void *notice_context;
};

const sm_options *sm_options_or_defaults(const sm_options *options);

static inline unsigned sm_thread_count(const sm_options *options)
{
    return options->threads ? (unsigned)options->threads : sm_default_threads();
}

/* For when only the start of a file is wanted, so that little is read ahead. */
static inline sm_options sm_options_for_a_glance(const sm_options *options)
{
    sm_options brief = *sm_options_or_defaults(options);
    brief.buffer_size = 1 << 16;
    brief.buffers = 1;
    brief.read_limit = 0;
    brief.io = SM_IO_PREAD;
    brief.threads = 1;
    return brief;
}

static inline void sm_options_choose_points(sm_options *options, sm_choice choice)
{
    if (choice == SM_YES || options->points == SM_YES)
        options->points = options->minimize = options->keeps_signs = choice;
}

static inline bool sm_has_minimums(const sm_options *options)
{
    return *options->minimum[SM_BOTH_SIDES] || *options->minimum[SM_SOURCE_SIDE] ||
           *options->minimum[SM_TARGET_SIDE];
}

/* Some rule may call for pairs that the objective would not choose. */
static inline bool sm_options_bind(const sm_options *options)
{
    return sm_has_minimums(options) || *options->force || options->spread != SM_NO_SPREAD ||
           options->is_bound;
}

static inline void sm_options_drop_rules(sm_options *options)
{
    memset(options->minimum, 0, sizeof options->minimum);
    *options->forbid = *options->force = '\0';
    options->spread = SM_NO_SPREAD;
    options->is_bound = false;
}

static inline bool sm_values_pairs(const sm_options *options)
{
    return options->minimize == SM_YES || options->most_pairs == SM_YES;
}

/* Another than the heaviest of all matchings, so that edges of any sign count. */
static inline bool sm_has_objective(const sm_options *options)
{
    return sm_values_pairs(options) || sm_options_bind(options);
}

static inline bool sm_has_capacities(const sm_options *options)
{
    return *options->capacity[SM_BOTH_SIDES] || *options->capacity[SM_SOURCE_SIDE] ||
           *options->capacity[SM_TARGET_SIDE];
}

/* What one more pair is worth beside its weight: infinite if the number of pairs comes first. */
static inline long double sm_worth_of_a_pair(const sm_options *options)
{
    return sm_values_pairs(options) ? 2.0L * options->unmatched_cost : 0;
}

/* Fails if the options of an objective contradict each other. */
sm_status sm_options_check_objective(const sm_options *options, sm_error *error);

/* A limit on the passes or the time alone asks for the best that it allows. */
static inline bool sm_has_goal(const sm_options *options)
{
    return options->exact == SM_YES || options->gap >= 0 || options->passes > 0 ||
           isfinite(options->time_limit) || sm_has_objective(options);
}

static inline bool sm_ignores_weights(const sm_options *options)
{
    return strcmp(options->weight_column, "none") == 0;
}

/* Where weights are ignored, a 0 in a matrix still means no edge. */
static inline bool sm_keeps_signs(const sm_options *options)
{
    return (options->keeps_signs == SM_YES || sm_has_objective(options)) &&
           !sm_ignores_weights(options);
}

/* Rows that are to be merged count whatever their sign, and only their result is rounded. */
static inline bool sm_rows_keep_signs(const sm_options *options)
{
    return sm_keeps_signs(options) ||
           (options->merge != SM_NO_MERGE && !sm_ignores_weights(options));
}

static inline bool sm_rounds_rows(const sm_options *options)
{
    return options->round_to_f32 == SM_YES && options->merge == SM_NO_MERGE;
}

/* For whatever would take rows as they come. */
static inline sm_status sm_refuse_merge(const sm_options *options, sm_error *error)
{
    if (options->merge == SM_NO_MERGE)
        return SM_OK;
    return SM_FAIL(error, SM_BAD_USAGE,
                   "merge applies only to writing an edge file; write one with it, and then use "
                   "that file without it");
}

static inline sm_status sm_report_progress(const sm_options *options, sm_phase phase, uint64_t done,
                                           uint64_t total, sm_error *error)
{
    if (options->progress && !options->progress(options->progress_context, phase, done, total))
        return sm_fail_cancelled(error);
    return SM_OK;
}

static inline void sm_notify(const sm_options *options, sm_notice kind, const char *text)
{
    if (options->notice)
        options->notice(options->notice_context, kind, text);
}

#endif
