/* Seeded benchmark graphs as text on standard output: families FAMILY VERTICES EDGES. */
#include "base/bits.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct draw {
    uint64_t state, vertices, edges, index;
    uint64_t u, v;
} draw;

static double unit_of(uint64_t bits)
{
    return (double)((bits >> 11) + 1) * 0x1p-53;
}

static double unit(draw *at)
{
    return unit_of(sm_random(&at->state));
}

/* Pareto with shape 1.5. */
static double size_of(uint64_t vertex)
{
    return pow(unit_of(sm_mix(vertex + 1)), -1 / 1.5);
}

static double position(const draw *at)
{
    return (double)(at->index + 1) / (double)at->edges;
}

static double ascending(draw *at)
{
    return position(at);
}

static double by_vertex(draw *at)
{
    at->u = at->index * at->vertices / at->edges;
    return unit(at);
}

static double exponential(draw *at)
{
    return 1e-9 - log(unit(at));
}

static double size_sum(draw *at)
{
    return (size_of(at->u) + size_of(at->v)) * (0.9 + 0.2 * unit(at));
}

static double size_product(draw *at)
{
    return size_of(at->u) * size_of(at->v) * (0.9 + 0.2 * unit(at));
}

/* Jittered points of a grid, joined to near ones, more heavily the nearer. */
static double geometric(draw *at)
{
    const uint64_t side = (uint64_t)sqrt((double)at->vertices), reach = 6;
    uint64_t right = sm_random(&at->state) % (2 * reach + 1),
             up = sm_random(&at->state) % (2 * reach + 1);
    at->u %= side * side;
    at->v =
        (at->u / side + side + up - reach) % side * side + (at->u + side + right - reach) % side;
    double dx =
        (double)right - (double)reach + unit_of(sm_mix(2 * at->v)) - unit_of(sm_mix(2 * at->u));
    double dy = (double)up - (double)reach + unit_of(sm_mix(2 * at->v + 1)) -
                unit_of(sm_mix(2 * at->u + 1));
    return 1 / (0.1 + hypot(dx, dy));
}

static double skewed_unit(draw *at)
{
    at->u = (uint64_t)(pow(unit(at), 4) * (double)(at->vertices - 1));
    at->v = (uint64_t)(pow(unit(at), 4) * (double)(at->vertices - 1));
    return 1;
}

static double skewed(draw *at)
{
    return skewed_unit(at) * unit(at);
}

static uint64_t shuffled(uint64_t place, uint64_t key, uint64_t count)
{
    for (int round = 0; round < 3; round++) {
        place = (place * (key | 1) + (key >> 32)) % count;
        place ^= place >> (sm_bit_length(count) / 2);
    }
    return place;
}

/* Rounds of perfect matchings, each so much heavier than the last that every edge wins. The
 * number of vertices must be a power of two. */
static double churn(draw *at)
{
    uint64_t round = 2 * at->index / at->vertices, place = 2 * at->index % at->vertices;
    at->u = shuffled(place, sm_mix(round + 1), at->vertices);
    at->v = shuffled(place + 1, sm_mix(round + 1), at->vertices);
    return ldexp(1 + unit(at), 3 * (int)round);
}

/* Weights that rise fast enough to fill every store, and never stop. */
static double soaring(draw *at)
{
    return exp2(position(at) * (double)at->edges / (double)at->vertices / 3);
}

static const struct {
    const char *name;
    double (*weight)(draw *at);
} families[] = {
    {"uniform", unit},
    {"ascending", ascending},
    {"by-vertex", by_vertex},
    {"exponential", exponential},
    {"size-sum", size_sum},
    {"size-product", size_product},
    {"geometric", geometric},
    {"skewed", skewed},
    {"skewed-unit", skewed_unit},
    {"churn", churn},
    {"soaring", soaring},
    {"six-decimals", unit},
    {"named", unit},
    {"hashed", unit},
    {"17-digits", unit},
};

int main(int count, char **arguments)
{
    size_t family = 0;
    while (count == 4 && family < SM_COUNT_OF(families) &&
           strcmp(families[family].name, arguments[1]) != 0)
        family++;
    draw at = {.state = 1};
    if (count != 4 || family == SM_COUNT_OF(families) ||
        (at.vertices = strtoull(arguments[2], NULL, 10)) < 64) {
        fputs("usage: families FAMILY VERTICES EDGES, with at least 64 vertices\n", stderr);
        return 2;
    }
    const bool named = strcmp(arguments[1], "named") == 0,
               hashed = strcmp(arguments[1], "hashed") == 0,
               fixed = named || strcmp(arguments[1], "six-decimals") == 0;
    const int digits = strcmp(arguments[1], "17-digits") == 0 ? 17 : 9;
    for (at.edges = strtoull(arguments[3], NULL, 10); at.index < at.edges;) {
        at.u = sm_random(&at.state) % at.vertices;
        at.v = sm_random(&at.state) % at.vertices;
        double weight = families[family].weight(&at);
        if (at.u == at.v)
            continue;
        if (hashed)
            printf("%012" PRIx64 " %012" PRIx64 " 0.%06d\n", sm_mix(at.u) >> 16,
                   sm_mix(at.vertices + at.v) >> 16, 1 + (int)(weight * 999998));
        else if (fixed)
            printf("%s%" PRIu64 " %s%" PRIu64 " 0.%06d\n", named ? "user_" : "", at.u,
                   named ? "item_" : "", at.v, 1 + (int)(weight * 999998));
        else
            printf("%" PRIu64 " %" PRIu64 " %.*g\n", at.u, at.v, digits, weight);
        at.index++;
    }
    return fflush(stdout) != 0;
}
