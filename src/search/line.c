#include "search/line.h"

#include "base/bits.h"

#include <float.h>
#include <stdlib.h>

enum { POSITION_BITS = 60 };
#define UNBOUNDED ((int64_t)1 << 62)

typedef struct stop {
    int64_t position;
    int64_t under_way; /* after it: at first the cheapest number, and then the true one */
    int64_t low, high; /* what the stops up to it allow its potential to be */
    uint32_t vertex, capacity, used;
    bool is_full;
} stop;

/* Where the slope of the cost changes, and by how much. */
typedef struct corner {
    int64_t at, change;
} corner;

typedef struct line {
    const sm_points *points;
    int exponent; /* of a position's unit */
    double origin;
    bool is_exact; /* no position or distance is rounded */
    stop *stops;
    size_t count;
    corner *heap;
    size_t corners;
} line;

bool sm_is_a_line(const sm_points *points, const uint32_t *capacity)
{
    const sm_metric *metric = &points->metric;
    bool several[2] = {false, false};
    if (!points->right || points->dimensions != 1 || points->calipers > 0 ||
        isfinite(points->max_distance) || metric->rounding != SM_UNROUNDED || metric->scale != 1 ||
        metric->divisor != 1 ||
        metric->shape != (metric->norm == SM_SUM_OF_SQUARES ? SM_ROOT : SM_AS_IT_IS))
        return false;
    for (size_t vertex = 0; capacity && vertex < points->count; vertex++)
        several[points->right[vertex]] |= capacity[vertex] > 1;
    return !(several[0] && several[1]);
}

static void push(line *self, corner added)
{
    size_t at = self->corners++;
    for (; at > 0 && self->heap[(at - 1) / 2].at < added.at; at = (at - 1) / 2)
        self->heap[at] = self->heap[(at - 1) / 2];
    self->heap[at] = added;
}

static void pop(line *self)
{
    const corner last = self->heap[--self->corners];
    size_t at = 0;
    for (size_t child = 1; child < self->corners; at = child, child = 2 * at + 1) {
        child += child + 1 < self->corners && self->heap[child + 1].at > self->heap[child].at;
        if (self->heap[child].at <= last.at)
            break;
        self->heap[at] = self->heap[child];
    }
    self->heap[at] = last;
}

/* A full point adds its units. Any other may take some, which moves the corners on the left. Each
 * gap adds its length times the units under way, and so a corner at 0 and a slope. Corners that
 * this leaves on the right of the minimum only move further right, and are not needed again. */
static void go_forward(line *self)
{
    int64_t shift = 0;
    self->corners = 0;
    push(self, (corner){0, UNBOUNDED});
    for (stop *here = self->stops; here < self->stops + self->count; here++) {
        int64_t gap = here > self->stops ? here->position - here[-1].position : 0;
        if (gap > 0)
            push(self, (corner){-shift, 2 * gap});
        for (; gap > 0 && gap >= self->heap->change; pop(self))
            gap -= self->heap->change;
        self->heap->change -= gap;
        here->under_way = self->heap->at + shift;
        shift += here->is_full ? (int64_t)here->capacity : -(int64_t)here->capacity;
    }
}

/* Before each stop, the number under way is the one nearest to the cheapest that can lead on. */
static void go_back(line *self)
{
    int64_t after = 0;
    for (stop *here = self->stops + self->count; here-- > self->stops;) {
        const int64_t cheapest = here->under_way;
        here->used = here->is_full || cheapest - after > here->capacity ? here->capacity
                     : cheapest > after ? (uint32_t)(cheapest - after)
                                        : 0;
        here->under_way = after;
        after += here->is_full ? -(int64_t)here->used : (int64_t)here->used;
    }
}

static sm_status pair_in_order(const line *self, sm_edge_list *matching, sm_error *error)
{
    const stop *end = self->stops + self->count, *other = self->stops;
    uint32_t taken = 0;
    for (const stop *here = self->stops; here < end; here++)
        for (uint32_t unit = 0; here->is_full && unit < here->used; unit++, taken++) {
            for (; other->is_full || taken == other->used; taken = 0)
                other++;
            SM_TRY(sm_edge_list_add(
                matching,
                (sm_edge){here->vertex, other->vertex,
                          0 - sm_distance(self->points, here->vertex, other->vertex)},
                error));
        }
    return SM_OK;
}

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t greatest(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* The potential is what a point of the other side charges, and a full one pays. It is never below 0
 * at such a point, and is 0 where one has room. Leaves it in `low`. */
static void find_potentials(line *self)
{
    int64_t low = -UNBOUNDED, high = UNBOUNDED;
    for (stop *here = self->stops; here < self->stops + self->count; here++) {
        const int64_t gap = here > self->stops ? here->position - here[-1].position : 0,
                      travel = here > self->stops ? here[-1].under_way : 0;
        low += travel < 0 ? gap : -gap;
        high += travel > 0 ? -gap : gap;
        if (!here->is_full && here->used > 0)
            low = greatest(low, 0);
        if (!here->is_full && here->used < here->capacity)
            high = least(high, 0);
        here->low = low;
        here->high = high;
    }
    stop *last = self->stops + self->count - 1;
    last->low = least(greatest(last->low, 0), last->high);
    for (stop *here = last; here-- > self->stops;) {
        const int64_t gap = here[1].position - here->position, next = here[1].low;
        const int64_t wanted = here->under_way != 0 ? next + (here->under_way > 0 ? gap : -gap)
                                                    : least(greatest(next, here->low), here->high);
        here->low = least(greatest(wanted, next - gap), next + gap);
    }
}

static int compare_stops(const void *a, const void *b)
{
    const stop *one = a, *other = b;
    return one->position != other->position
               ? (one->position > other->position ? 1 : -1)
               : (one->vertex > other->vertex) - (one->vertex < other->vertex);
}

static void list_stops(line *self, const sm_groups *groups, size_t left, const uint32_t *capacity)
{
    uint64_t totals[2] = {0};
    self->count = 0;
    for (uint32_t place = groups->groups[left].first; place < groups->groups[left + 1].end;
         place++) {
        const uint32_t vertex = groups->order[place], units = capacity ? capacity[vertex] : 1;
        const long double offset = (long double)self->points->coordinates[vertex] - self->origin;
        self->stops[self->count++] =
            (stop){llrintl(ldexpl(offset, -self->exponent)), .vertex = vertex, .capacity = units};
        totals[self->points->right[vertex]] += units;
    }
    for (size_t i = 0; i < self->count; i++)
        self->stops[i].is_full =
            self->points->right[self->stops[i].vertex] == (totals[1] < totals[0]);
    qsort(self->stops, self->count, sizeof(stop), compare_stops);
}

/* Rounding may have made a distance a little shorter than it is here. */
static int64_t safely_paid(const line *self, int64_t potential)
{
    return self->is_exact || potential <= 0 ? potential : potential - (potential >> 52) - 3;
}

/* A point of capacity 0 is priced out. */
static sm_status solve_strata(line *self, const sm_groups *groups, const uint32_t *capacity,
                              sm_head_start *start, sm_error *error)
{
    long double *prices = start->prices.data;
    const long double half = start->bonus / 2;
    for (size_t left = 0; left < groups->count; left += 2) {
        list_stops(self, groups, left, capacity);
        if (self->count == 0)
            continue;
        go_forward(self);
        go_back(self);
        SM_TRY(pair_in_order(self, &start->edges, error));
        find_potentials(self);
        for (const stop *here = self->stops; here < self->stops + self->count; here++) {
            const long double potential =
                ldexpl((long double)(here->is_full ? safely_paid(self, here->low) : here->low),
                       self->exponent);
            ((bool *)start->full.data)[here->vertex] = here->is_full || here->capacity == 0;
            prices[here->vertex] = here->capacity == 0 ? half
                                   : here->is_full     ? half - potential
                                                       : fmaxl(potential, 0) - half;
        }
    }
    return SM_OK;
}

sm_status sm_solve_line(const sm_points *points, const sm_groups *groups, const uint32_t *capacity,
                        sm_head_start *start, sm_error *error)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t vertex = 0; vertex < points->count; vertex++) {
        low = fmin(low, points->coordinates[vertex]);
        high = fmax(high, points->coordinates[vertex]);
    }
    const int range = high > low ? ilogb(fmax(high - low, 1e-100)) + 1 : 0;
    bool is_exact = true;
    for (size_t vertex = 0; is_exact && vertex < points->count; vertex++)
        is_exact = fmod(points->coordinates[vertex], ldexp(1, range - DBL_MANT_DIG)) == 0;
    start->bonus = ldexpl(4, range);
    SM_TRY(
        sm_region_grow(&start->prices, points->count * sizeof(long double), "the prices", error));
    SM_TRY(sm_region_grow(&start->full, points->count, "the prices", error));
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, (points->count + 1) * (sizeof(stop) + sizeof(corner)),
                          "the line", error));
    line self = {points,      range - POSITION_BITS,
                 low,         is_exact,
                 memory.data, .heap = (corner *)((stop *)memory.data + points->count)};
    const sm_status status = solve_strata(&self, groups, capacity, start, error);
    sm_region_free(&memory);
    return status;
}
