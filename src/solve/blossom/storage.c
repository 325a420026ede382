#include "solve/blossom/storage.h"

#include <stdlib.h>

static void save_blossom(const sm_nest *nest, const sm_blossom *blossom, sm_parcel *parcel)
{
    uint64_t length = 1;
    uint32_t child = blossom->child;
    while ((child = nest->nodes[child].next) != blossom->child)
        length++;
    sm_parcel_put(parcel, &blossom->z, sizeof blossom->z);
    sm_parcel_put_count(parcel, length);
    for (; length > 0; length--, child = nest->nodes[child].next)
        sm_parcel_put(parcel, &nest->nodes[child].link, sizeof(sm_link));
}

sm_status sm_nest_save(const sm_nest *nest, sm_parcel *parcel, sm_error *error)
{
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, (nest->blossoms_used + 1U) * sizeof(uint64_t), "saving", error));
    uint64_t *by_size = memory.data;
    size_t count = 0;
    for (uint32_t i = 0; i < nest->blossoms_used; i++)
        if (nest->blossoms[i].size > 0)
            by_size[count++] = (uint64_t)nest->blossoms[i].size << 32 | i;
    qsort(by_size, count, sizeof *by_size, sm_compare_words);
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++) {
        const sm_amount y = sm_nest_y(nest, vertex);
        sm_parcel_put(parcel, &y, sizeof y);
    }
    sm_parcel_put_count(parcel, count);
    for (size_t i = 0; i < count; i++)
        save_blossom(nest, &nest->blossoms[(uint32_t)by_size[i]], parcel);
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (sm_nest_leader(nest, vertex) == vertex)
            sm_parcel_put(parcel, &nest->outermost[vertex].mate, sizeof(sm_link));
    sm_region_free(&memory);
    return SM_OK;
}

/* True if it leads through different outermost nodes, and back to the first. */
static bool get_cycle(sm_nest *nest, size_t length, sm_parcel *parcel)
{
    sm_cycle_entry *cycle = nest->cycle;
    for (size_t i = 0; i < length; i++) {
        sm_link link;
        sm_parcel_get(parcel, &link, sizeof link);
        if (sm_max(link.inside, link.outside) >= nest->vertex_count)
            return false;
        cycle[i] = (sm_cycle_entry){sm_nest_leader(nest, link.inside), link};
        if (nest->vertices[cycle[i].leader].marked)
            return false;
        nest->vertices[cycle[i].leader].marked = true;
    }
    for (size_t i = 0; i < length; i++) {
        nest->vertices[cycle[i].leader].marked = false;
        if (sm_nest_leader(nest, cycle[i].link.outside) != cycle[(i + 1) % length].leader)
            return false;
    }
    return length >= 3 && length % 2 == 1;
}

static bool has_sound_mate(const sm_nest *nest, uint32_t leader)
{
    const sm_link mate = nest->outermost[leader].mate;
    if (mate.inside >= nest->vertex_count || sm_nest_leader(nest, mate.inside) != leader)
        return false;
    return mate.outside == SM_NOBODY ||
           (mate.outside < nest->vertex_count && mate.outside != mate.inside &&
            sm_nest_mate(nest, mate.outside)->inside == mate.outside &&
            sm_nest_mate(nest, mate.outside)->outside == mate.inside);
}

void sm_nest_restore(sm_nest *nest, sm_parcel *parcel)
{
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        sm_parcel_get(parcel, &nest->vertices[vertex].y, sizeof(sm_amount));
    for (uint64_t left = sm_parcel_get_count(parcel); left > 0; left--) {
        sm_amount z;
        sm_parcel_get(parcel, &z, sizeof z);
        const size_t length = sm_parcel_get_at_most(parcel, nest->vertex_count);
        if (!sm_parcel_expect(parcel, get_cycle(nest, length, parcel)))
            return;
        const uint32_t node = nest->outermost[sm_nest_shrink(nest, length)].node;
        nest->blossoms[node - nest->vertex_count].z = z;
    }
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        if (sm_nest_leader(nest, vertex) == vertex)
            sm_parcel_get(parcel, &nest->outermost[vertex].mate, sizeof(sm_link));
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++)
        sm_parcel_expect(parcel,
                         sm_nest_leader(nest, vertex) != vertex || has_sound_mate(nest, vertex));
}
