#include "labels/early_faults.h"

#include <sys/mman.h>

/* It leaves the content alone, so labels may be added meanwhile. Linux before 5.14 refuses it,
 * and so does any Linux unless the address starts a page, which does no harm. */
void sm_take_faults(void *pages, size_t size)
{
    (void)pages, (void)size;
#ifdef MADV_POPULATE_WRITE
    madvise(pages, size, MADV_POPULATE_WRITE);
#endif
}

static void populate(void *context, size_t task)
{
    const sm_faulted_chunk *chunk = context;
    (void)task;
    sm_take_faults(chunk->data, chunk->size);
}

static void wait_for(sm_faulted_chunk *chunk, sm_team *team)
{
    if (chunk->data)
        sm_team_join(team, &chunk->job);
}

static void start(sm_faulted_chunk *chunk, void *data, size_t size, sm_team *team)
{
    if (!data || data == chunk->data)
        return;
    wait_for(chunk, team);
    *chunk = (sm_faulted_chunk){{populate, chunk, .count = 1}, data, size};
    sm_team_post(team, &chunk->job);
}

/* The first chunks are left alone, since a small graph uses little of them. */
void sm_early_faults_start(sm_early_faults *faults, const sm_labels *labels, sm_team *team)
{
    if (sm_team_size(team) > 1 && labels->count >= SM_LABEL_CHUNK)
        start(&faults->entries, labels->entries[labels->count / SM_LABEL_CHUNK],
              SM_LABEL_CHUNK * sizeof **labels->entries, team);
    if (sm_team_size(team) > 1 && labels->text_end >= SM_LABEL_TEXT_CHUNK)
        start(&faults->texts, labels->texts[labels->text_end / SM_LABEL_TEXT_CHUNK],
              SM_LABEL_TEXT_CHUNK, team);
}

void sm_early_faults_wait(sm_early_faults *faults, sm_team *team)
{
    wait_for(&faults->entries, team);
    wait_for(&faults->texts, team);
}
