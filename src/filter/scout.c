#include "filter/scout.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

/* With more suspects than this, a report would spare the matcher nothing. */
enum { JOURNAL_SIZE = 1 << 17 };

struct sm_scout {
    pthread_rwlock_t lock; /* of the next three */
    sm_sieve sieve;        /* without levels while it is recalled */
    uint64_t vertices, generation;
    _Atomic uint64_t published; /* so many entries of the journal are in the levels */

    /* The matcher's. */
    uint64_t written;
    const sm_scouted *report; /* NULL unless it can be used */
    uint32_t suspects[SM_SUSPECT_WORDS];
    uint32_t journal[JOURNAL_SIZE]; /* a ring of vertices */
};

sm_status sm_scout_new(sm_scout **result, sm_error *error)
{
    sm_scout *scout = *result = sm_allocate(sizeof *scout, error);
    if (!scout)
        return SM_SYSTEM;
    pthread_rwlock_init(&scout->lock, NULL);
    return SM_OK;
}

void sm_scout_free(sm_scout *scout)
{
    if (scout)
        pthread_rwlock_destroy(&scout->lock);
    free(scout);
}

void sm_scout_look(sm_scout *scout, const sm_batch *edges, uint64_t vertices, sm_scouted *report)
{
    pthread_rwlock_rdlock(&scout->lock);
    const bool sifts = edges && scout->sieve.levels && vertices <= scout->vertices;
    report->generation = sifts ? scout->generation : 0;
    report->position = scout->published;
    for (size_t first = 0; sifts && first < edges->count; first += SM_ROUND)
        sm_sieve_sift(&scout->sieve, edges, first, NULL, &report->masks[first / SM_GROUP]);
    pthread_rwlock_unlock(&scout->lock);
}

static void suspect(sm_scout *scout, uint32_t vertex)
{
    scout->suspects[vertex / 32 % SM_SUSPECT_WORDS] |= sm_suspect_bits(vertex);
}

void sm_scout_begin(sm_scout *scout, const sm_scouted *report)
{
    const bool usable = scout->sieve.levels && report->generation == scout->generation &&
                        scout->written - report->position <= JOURNAL_SIZE;
    scout->report = usable ? report : NULL;
    if (!usable)
        return;
    memset(scout->suspects, 0, sizeof scout->suspects);
    for (uint64_t at = report->position; at < scout->written; at++)
        suspect(scout, scout->journal[at % JOURNAL_SIZE]);
}

void sm_scout_end(sm_scout *scout, const sm_sieve *sieve, uint64_t vertices)
{
    scout->report = NULL;
    scout->published = scout->written;
    if (scout->sieve.levels)
        return;
    pthread_rwlock_wrlock(&scout->lock);
    scout->sieve = *sieve;
    scout->vertices = vertices;
    scout->generation++;
    pthread_rwlock_unlock(&scout->lock);
}

void sm_scout_sift(const sm_scout *scout, const sm_sieve *sieve, const sm_batch *edges,
                   size_t first, const sm_upcoming *later, sm_group_mask *masks)
{
    if (!scout->report) {
        sm_sieve_sift(sieve, edges, first, later, masks);
        return;
    }
    sm_fetch_round(later, first);
    const size_t end = sm_min(sm_group_count(edges), (first + SM_ROUND) / SM_GROUP);
    for (size_t group = first / SM_GROUP; group < end; group++)
        *masks++ =
            scout->report->masks[group] | sm_sieve_suspected(sieve, edges, group, scout->suspects);
}

/* A rise from level 0 to 1 or 2 lowers no limit. Any other change may: equal levels count once. */
void sm_scout_record(sm_scout *scout, uint32_t vertex, unsigned before, unsigned after)
{
    if (before == after || (before == 0 && after != 3))
        return;
    scout->journal[scout->written++ % JOURNAL_SIZE] = vertex;
    suspect(scout, vertex);
}

void sm_scout_recall(sm_scout *scout)
{
    pthread_rwlock_wrlock(&scout->lock);
    scout->sieve.levels = NULL;
    pthread_rwlock_unlock(&scout->lock);
    scout->report = NULL;
}
