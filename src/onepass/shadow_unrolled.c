#include "onepass/shadow_unrolled.h"

#include <math.h>

/* One half of the path, and the weights along it. A null-edge has weight 0. */
typedef struct arm {
    uint32_t y, g, a, c;
    double gy, ag, ac;
} arm;

static inline arm arm_at(const sm_vertex_table *vertices, uint32_t y)
{
    const sm_vertex near = sm_vertex_at(vertices, y), far = sm_vertex_at(vertices, near.shadow);
    return (arm){y,
                 near.mate,
                 near.shadow,
                 far.mate,
                 near.weight,
                 near.shadow_weight,
                 far.weight * (near.shadow_weight > 0)};
}

/* The ends of a null-edge read as vertex 0. That may raise a false alarm, which is harmless. */
static inline bool bends_back(arm one, arm other)
{
    bool meets = (one.a == one.y) | (one.a == other.y) | (one.a == other.g) | (one.a == other.a) |
                 (one.a == other.c);
    return (one.g == other.y) | ((one.ag > 0) & meets);
}

static inline void release(const sm_vertex_table *vertices, uint32_t vertex, sm_changed *changed)
{
    sm_vertex_set(vertices, vertex, (sm_vertex){0});
    changed->freed[changed->freed_count++] = vertex;
}

static inline void update_arm(const sm_vertex_table *vertices, arm side, bool takes_shadow,
                              bool takes_input, sm_changed *changed)
{
    if (takes_shadow) {
        sm_vertex_set(vertices, side.a, (sm_vertex){side.ag, side.gy, side.g, side.y});
        sm_vertex_set(vertices, side.g, (sm_vertex){side.ag, side.ac, side.a, side.c});
        changed->inserted[changed->inserted_count++] = (sm_edge){side.a, side.g, side.ag};
        if (side.ac > 0)
            release(vertices, side.c, changed);
        if (!takes_input)
            release(vertices, side.y, changed);
    } else if (takes_input && side.gy > 0) {
        release(vertices, side.g, changed);
    }
}

unsigned sm_shadow_best_set(const sm_vertex_table *vertices, double k, sm_edge y1y2)
{
    const arm p = arm_at(vertices, y1y2.u), q = arm_at(vertices, y1y2.v);
    const double w = y1y2.weight, both = p.gy + q.gy;
    /* A set with a null-edge comes out no better than an earlier one without it. */
    const double r[] = {
        0,
        w - k * both,
        p.ag - k * (p.ac + p.gy),
        w + p.ag - k * (both + p.ac),
        q.ag - k * (q.ac + q.gy),
        w + q.ag - k * (both + q.ac),
        p.ag + q.ag - k * (p.ac + p.gy + q.ac + q.gy),
        w + p.ag + q.ag - k * (both + p.ac + q.ac),
    };
    if (bends_back(p, q) || bends_back(q, p) || !isfinite(r[6] + r[7]))
        return SM_NOT_ON_A_PATH;
    unsigned best = 0;
    double best_r = 0;
    for (unsigned subset = 1; subset < 8; subset++) {
        best += (subset - best) & -(unsigned)(r[subset] > best_r);
        best_r = r[subset] > best_r ? r[subset] : best_r;
    }
    return best;
}

void sm_shadow_insert(const sm_vertex_table *vertices, sm_edge y1y2, unsigned best,
                      sm_changed *changed)
{
    const arm p = arm_at(vertices, y1y2.u), q = arm_at(vertices, y1y2.v);
    changed->inserted_count = changed->freed_count = 0;
    update_arm(vertices, p, best & SM_WITH_A1G1, best & SM_WITH_INPUT, changed);
    update_arm(vertices, q, best & SM_WITH_A2G2, best & SM_WITH_INPUT, changed);
    if (best & SM_WITH_INPUT) {
        sm_vertex_set(vertices, p.y, (sm_vertex){y1y2.weight, q.gy, q.y, q.g});
        sm_vertex_set(vertices, q.y, (sm_vertex){y1y2.weight, p.gy, p.y, p.g});
        changed->inserted[changed->inserted_count++] = y1y2;
    }
}
