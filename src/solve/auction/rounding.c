#include "solve/auction/rounding.h"

/* A vertex of a path or cycle, with its arc to the next one. */
typedef struct link {
    uint32_t from;
    sm_arc arc;
    bool taken; /* the best matching of the links up to here uses this one */
} link;

static double plan_path(link *links, size_t count)
{
    double without_last = 0, best = 0;
    for (size_t i = 0; i < count; i++) {
        double with = without_last + links[i].arc.weight;
        without_last = best;
        links[i].taken = with > best;
        best = links[i].taken ? with : best;
    }
    return best;
}

static void match_path(link *links, size_t count, sm_arc *mates)
{
    plan_path(links, count);
    while (count > 0) {
        link last = links[--count];
        if (!last.taken)
            continue;
        mates[last.from] = last.arc;
        mates[last.arc.to] = (sm_arc){last.from, last.arc.weight};
        count -= count > 0;
    }
}

/* A matching of a cycle lacks its first link or its last. */
static void match_cycle(link *links, size_t count, sm_arc *mates)
{
    double without_last = plan_path(links, count - 1);
    match_path(links + (plan_path(links + 1, count - 1) > without_last), count - 1, mates);
}

sm_status sm_round(const sm_auction *auction, size_t vertices, sm_arc *mates, sm_error *error)
{
    const sm_arc *next = auction->sides[0].partner, *previous = auction->sides[1].partner;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, vertices * (sizeof(link) + sizeof(bool)), "refining", error));
    link *links = memory.data;
    bool *visited = (bool *)(links + vertices);
    /* Most vertices lie on cycles of two, which need no walk. */
    for (size_t vertex = 0; vertex < vertices; vertex++) {
        visited[vertex] = next[vertex].to == previous[vertex].to;
        mates[vertex] = !visited[vertex]                                ? (sm_arc){SM_NOBODY, 0}
                        : next[vertex].weight > previous[vertex].weight ? next[vertex]
                                                                        : previous[vertex];
    }
    /* Paths first, from their starts. Whatever is left lies on cycles. */
    for (int cycles = 0; cycles < 2; cycles++) {
        for (uint32_t start = 0; start < vertices; start++) {
            size_t count = 0;
            if (!cycles && previous[start].to != SM_NOBODY)
                continue;
            for (uint32_t at = start; !visited[at] && next[at].to != SM_NOBODY; at = next[at].to) {
                visited[at] = true;
                links[count++] = (link){at, next[at], false};
            }
            if (count > 0)
                (cycles ? match_cycle : match_path)(links, count, mates);
        }
    }
    sm_region_free(&memory);
    return SM_OK;
}
