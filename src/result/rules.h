/* The rules that a matching must obey, by vertex. They come before the objective. */
#ifndef SM_RESULT_RULES_H
#define SM_RESULT_RULES_H

#include "base/pair_table.h"
#include "result/edge_list.h"

/* Values in `barred`. */
enum { SM_FORBIDDEN = 1, SM_FORCED };

/* The first pass fills them. After that they do not change, and the problem, its duals and its
 * matchings share them. */
typedef struct sm_rules {
    size_t vertices;
    sm_pair_table barred; /* the pairs that no solver may choose, as they are forbidden or forced */
    sm_edge_list forced;  /* each pair once, with its best weight, and costs negated */

    /* These are NULL unless the rules bind, which a minimum, a forced pair or a spread does. */
    uint32_t *minimum; /* as it was given, and at most the capacity */
    uint32_t *fixed;   /* its forced pairs, which are at most the capacity */
    bool *spreads;     /* it is on the side that is spread */
    bool has_spread, spreads_right;

    sm_region memory;
    _Atomic size_t holders;
} sm_rules;

/* Empty ones, held once. If they bind, they have their arrays, all zeros. */
sm_status sm_rules_new(sm_rules **result, size_t vertices, bool bind, sm_error *error);

/* Both take NULL. */
sm_rules *sm_rules_hold(sm_rules *rules);
void sm_rules_release(sm_rules *rules);

static inline bool sm_rules_bind(const sm_rules *rules)
{
    return rules && rules->minimum;
}

static inline bool sm_is_barred(const sm_rules *rules, uint32_t u, uint32_t v)
{
    return rules && rules->barred.count > 0 && sm_pair_table_get(&rules->barred, u, v) != 0;
}

/* Of rules that bind. */
static inline uint32_t sm_least_load(const sm_rules *rules, size_t vertex)
{
    return rules->minimum[vertex] > rules->fixed[vertex] ? rules->minimum[vertex]
                                                         : rules->fixed[vertex];
}

#endif
