/* Every pair is looked at. A test in doubles, which errs only toward doubt, passes most of them,
 * and the rest are checked exactly, as the edges of a file are.
 *
 * The sets are numbered in preorder, and the points sorted by their sets. So as a point goes
 * through the partners after it, the smallest set around both only ever grows. */
#include "check/pair_sweep.h"

#include <stdlib.h>

enum { POINTS_OF_A_TASK = 32, TASKS_A_THREAD = 8 };

/* Far above the rounding of any distance, and of any number too small to have all its digits. */
#define MARGIN (1 + 0x1p-40)
#define TINY 0x1p-900

typedef struct swept_set {
    double z;             /* with those of the sets around it, and rounded down */
    uint32_t first, size; /* in preorder, of itself and the sets within it */
    uint32_t parent, next;
} swept_set;

typedef struct swept_point {
    double y;                /* less half the bonus, and rounded down */
    double count_y, count_z; /* of the dual that counts pairs; the z is that of `count_set` */
    uint64_t group;          /* stratum and side */
    uint32_t vertex, set, preorder, count_set;
    uint32_t first, end; /* of the partners after it */
} swept_point;

typedef struct sweep {
    sm_certificate_check *check;
    const sm_points *points;
    swept_point *sorted;
    swept_set *sets;
    double slack, stretch, divisor; /* from a distance to a norm */
    bool squares;
    uint64_t share, shares, first_task;
    sm_region point_memory, set_memory, outer_memory;
} sweep;

/* So much lower that a rounded sum of three is not above the true one. */
static double lowered(double value)
{
    return value - fabs(value) * 0x1p-50;
}

static double value_below(sm_wide units, int exponent)
{
    return 0 - sm_wide_value_above(sm_wide_negated(units), exponent);
}

/* Points whose norm is above this are more than the distance apart. An arc exceeds its chord. */
static inline double norm_beyond(const sweep *self, double distance)
{
    const double length = (distance + self->slack) * self->stretch;
    return (self->squares ? length * length : length) * self->divisor + TINY;
}

static sm_status number_sets(sweep *self, sm_error *error)
{
    const sm_certified_dual *dual = &self->check->certificate.duals[SM_OF_WEIGHTS];
    SM_TRY(sm_region_grow(&self->set_memory, (dual->set_count + 1) * sizeof(swept_set),
                          "the certificate", error));
    swept_set *sets = self->sets = self->set_memory.data;
    for (size_t i = dual->set_count; i > 0; i--)
        sets[dual->sets[i].parent].size += ++sets[i].size;
    sets[0].size++;
    sets[0].next = 1;
    for (size_t i = 1; i <= dual->set_count; i++) {
        swept_set *set = &sets[i], *around = &sets[dual->sets[i].parent];
        set->z = lowered(value_below(dual->sets[i].z_within, dual->exponent));
        set->parent = dual->sets[i].parent;
        set->first = around->next;
        set->next = set->first + 1;
        around->next += set->size;
    }
    return SM_OK;
}

/* Where every edge has the value 1, the outermost set with any z nearly always has enough. */
static sm_status find_outer_sets(sweep *self, sm_error *error)
{
    const sm_certified_dual *dual = &self->check->certificate.duals[SM_OF_PAIRS];
    SM_TRY(sm_region_grow(&self->outer_memory, (dual->set_count + 1) * sizeof(uint32_t),
                          "the certificate", error));
    uint32_t *outer = self->outer_memory.data;
    for (size_t i = 1; i <= dual->set_count; i++) {
        const uint32_t parent = dual->sets[i].parent;
        outer[i] = sm_wide_sign(dual->sets[parent].z_within) ? outer[parent] : (uint32_t)i;
    }
    return SM_OK;
}

/* Down to a multiple of 2^-36 and at most 2^10, so that any sum of three that is near 1 is exact.
 */
static double part_of_one(sm_wide units, int exponent)
{
    return floor(fmin(value_below(units, exponent), 0x1p10) * 0x1p36) * 0x1p-36;
}

static swept_point describe(const sweep *self, uint32_t vertex)
{
    const sm_certificate *certificate = &self->check->certificate;
    const sm_certified_dual *count = &certificate->duals[SM_OF_PAIRS];
    const sm_points *points = self->points;
    uint32_t place;
    sm_listing_find(&certificate->listing, &vertex, 1, &place);
    swept_point point = {.y = certificate->minimizes
                                  ? lowered(((const double *)self->check->low.data)[place])
                                  : -INFINITY,
                         .count_y = 1,
                         .group = 2 * (uint64_t)(points->stratum ? points->stratum[vertex] : 0) +
                                  (points->right && points->right[vertex]),
                         .vertex = vertex,
                         .set = certificate->duals[SM_OF_WEIGHTS].vertices[place].set};
    point.preorder = self->sets[point.set].first;
    if (certificate->dual_count == 1)
        return point;
    point.count_set = ((const uint32_t *)self->outer_memory.data)[count->vertices[place].set];
    point.count_y =
        part_of_one(sm_certified_value(count, count->vertices[place].y), count->exponent);
    point.count_z = part_of_one(count->sets[point.count_set].z_within, count->exponent);
    return point;
}

static int compare_points(const void *first, const void *second)
{
    const swept_point *a = first, *b = second;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    if (a->preorder != b->preorder)
        return a->preorder < b->preorder ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static sm_status sort_points(sweep *self, sm_error *error)
{
    const uint32_t count = (uint32_t)self->points->count;
    SM_TRY(sm_region_grow(&self->point_memory, ((size_t)count + 1) * sizeof(swept_point),
                          "the points", error));
    swept_point *sorted = self->sorted = self->point_memory.data;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        sorted[vertex] = describe(self, vertex);
    qsort(sorted, count, sizeof *sorted, compare_points);
    for (uint32_t i = count, right = count, end = count; i-- > 0;) {
        if (i + 1 < count && sorted[i].group / 2 != sorted[i + 1].group / 2)
            right = end = i + 1;
        const bool is_right = sorted[i].group % 2;
        right = is_right ? i : right;
        sorted[i].first = !self->points->right ? i + 1 : is_right ? end : right;
        sorted[i].end = end;
    }
    return SM_OK;
}

/* One point and a run of its partners. `set` holds it and all partners that it has met. */
typedef struct run {
    uint32_t own, first, end, set;
} run;

/* Lists the partners for which doubles do not show that the pair is covered, or is no edge. */
SM_ALWAYS_INLINE size_t list_doubts(const sweep *self, run *pairs, sm_norm kind, size_t dimensions,
                                    uint32_t *restrict doubts)
{
    const sm_points *points = self->points;
    const swept_point own = self->sorted[pairs->own];
    const double *at = points->coordinates + own.vertex * dimensions;
    const double too_far = norm_beyond(self, points->max_distance);
    const swept_set *set = &self->sets[pairs->set];
    const bool counts_alone =
        own.count_y >= 1 && !self->check->certificate.duals[SM_OF_PAIRS].has_negative_y;
    size_t count = 0;
    for (uint32_t i = pairs->first, end = pairs->end; i < end; i++) {
        const swept_point *other = &self->sorted[i];
        while (other->preorder - set->first >= set->size)
            set = &self->sets[set->parent];
        if (points->calipers && !sm_may_pair(points, own.vertex, other->vertex))
            continue;
        const double norm =
            sm_norm_between(kind, at, points->coordinates + other->vertex * dimensions, dimensions);
        const double least = 0 - (own.y + set->z + other->y); /* distance that is covered */
        const bool covered = (norm > norm_beyond(self, least)) | (least <= 0);
        const bool counted =
            counts_alone ||
            own.count_y + other->count_y + (own.count_set == other->count_set) * own.count_z >= 1;
        if (!((covered & counted) | (norm > too_far)))
            doubts[count++] = i;
    }
    pairs->set = (uint32_t)(set - self->sets);
    return count;
}

static size_t find_doubts(const sweep *self, run *pairs, uint32_t *doubts)
{
    const size_t dimensions = self->points->dimensions;
    const sm_norm kind = self->points->metric.norm;
    if (kind == SM_SUM_OF_SQUARES)
        return dimensions == 2 ? list_doubts(self, pairs, SM_SUM_OF_SQUARES, 2, doubts)
                               : list_doubts(self, pairs, SM_SUM_OF_SQUARES, dimensions, doubts);
    return kind == SM_SUM_OF_SIZES ? list_doubts(self, pairs, SM_SUM_OF_SIZES, dimensions, doubts)
                                   : list_doubts(self, pairs, SM_LARGEST_SIZE, dimensions, doubts);
}

static void check_run(const sweep *self, run *pairs)
{
    const sm_points *points = self->points;
    uint32_t doubts[SM_LISTED_AT_ONCE], u[SM_LISTED_AT_ONCE], v[SM_LISTED_AT_ONCE];
    double distance[SM_LISTED_AT_ONCE];
    size_t edges = 0;
    for (size_t i = 0, count = find_doubts(self, pairs, doubts); i < count; i++) {
        u[edges] = self->sorted[pairs->own].vertex;
        v[edges] = self->sorted[doubts[i]].vertex;
        distance[edges] = sm_distance(points, u[edges], v[edges]);
        edges += distance[edges] <= points->max_distance;
    }
    if (edges > 0)
        sm_certificate_check_see_edges(self->check, &(sm_batch){edges, u, v, distance},
                                       pairs->own * points->count + pairs->first);
}

/* Shares take the tasks in turn, as earlier points have more partners after them. */
static sm_span points_of(const sweep *self, uint64_t task)
{
    return sm_span_of(task * self->shares + self->share, POINTS_OF_A_TASK, self->points->count);
}

/* Each run of partners stays in the cache for all points of the task. */
static void run_task(void *context, size_t task)
{
    const sweep *self = context;
    const sm_span span = points_of(self, self->first_task + task);
    const swept_point *sorted = self->sorted;
    uint32_t sets[POINTS_OF_A_TASK];
    for (size_t i = span.first; i < span.end; i++)
        sets[i - span.first] = sorted[i].set;
    for (uint64_t first = sorted[span.first].first; first < sorted[span.end - 1].end;
         first += SM_LISTED_AT_ONCE)
        for (size_t i = span.first; i < span.end; i++) {
            run pairs = {(uint32_t)i, (uint32_t)sm_max(first, sorted[i].first),
                         (uint32_t)sm_min(first + SM_LISTED_AT_ONCE, sorted[i].end),
                         sets[i - span.first]};
            if (pairs.first < pairs.end)
                check_run(self, &pairs);
            sets[i - span.first] = pairs.set;
        }
}

static uint64_t pairs_of(const sweep *self, uint64_t first_task, uint64_t tasks)
{
    uint64_t pairs = 0;
    for (uint64_t task = first_task; task < first_task + tasks; task++)
        for (sm_span span = points_of(self, task); span.first < span.end; span.first++)
            pairs += self->sorted[span.first].end - self->sorted[span.first].first;
    return pairs;
}

static sm_status run_rounds(sweep *self, sm_source *source, sm_error *error)
{
    SM_TRY(number_sets(self, error));
    SM_TRY(find_outer_sets(self, error));
    SM_TRY(sort_points(self, error));
    const uint64_t all = sm_task_count(self->points->count, POINTS_OF_A_TASK),
                   tasks = self->share < all ? (all - 1 - self->share) / self->shares + 1 : 0,
                   round = TASKS_A_THREAD * (uint64_t)sm_team_size(&source->team),
                   total = pairs_of(self, 0, tasks);
    for (uint64_t done = 0; self->first_task < tasks; self->first_task += round) {
        const uint64_t count = sm_min(round, tasks - self->first_task);
        SM_TRY(sm_report_progress(&source->options, SM_PHASE_VERIFYING, done, total, error));
        sm_team_run(&source->team, count, run_task, self);
        done += pairs_of(self, self->first_task, count);
    }
    return SM_OK;
}

sm_status sm_sweep_pairs(sm_certificate_check *check, sm_source *source, sm_error *error)
{
    const sm_pairs *pairs = source->pairs;
    const sm_metric *metric = &pairs->points.metric;
    sweep self = {.check = check,
                  .points = &pairs->points,
                  .slack = metric->rounding == SM_TO_NEAREST ? 0.5 : 0,
                  .stretch = MARGIN / metric->scale,
                  .divisor = metric->divisor,
                  .squares = metric->shape != SM_AS_IT_IS,
                  .share = pairs->share.first,
                  .shares = sm_max(pairs->share.parts, 1)};
    const sm_status status = run_rounds(&self, source, error);
    sm_region_free(&self.point_memory);
    sm_region_free(&self.set_memory);
    sm_region_free(&self.outer_memory);
    return status;
}
