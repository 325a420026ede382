#include "base/edge_pool.h"

typedef struct pooled {
    _Alignas(64) sm_edge_buffer edges; /* so that no vector straddles two cache lines */
} pooled;

sm_status sm_edge_pool_init(sm_edge_pool *pool, size_t size, sm_error *error)
{
    *pool = (sm_edge_pool){.size = size, .lock = PTHREAD_MUTEX_INITIALIZER};
    return sm_region_map(&pool->memory, size * sizeof(pooled), "batches of edges", error);
}

void sm_edge_pool_free(sm_edge_pool *pool)
{
    sm_region_free(&pool->memory);
}

static size_t choose(sm_edge_pool *pool, pthread_t borrower)
{
    size_t anothers = 0;
    for (size_t i = 0; i < pool->used; i++) {
        if (!pool->lent[i] && pthread_equal(pool->borrowers[i], borrower))
            return i;
        anothers = pool->lent[i] ? anothers : i;
    }
    return pool->used < pool->size ? pool->used++ : anothers;
}

sm_edge_buffer *sm_edge_pool_borrow(sm_edge_pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    const size_t chosen = choose(pool, pthread_self());
    pool->lent[chosen] = true;
    pool->borrowers[chosen] = pthread_self();
    pthread_mutex_unlock(&pool->lock);
    sm_edge_buffer *edges = &((pooled *)pool->memory.data)[chosen].edges;
    edges->count = 0;
    return edges;
}

void sm_edge_pool_return(sm_edge_pool *pool, sm_edge_buffer **edges)
{
    if (!*edges)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->lent[(pooled *)*edges - (pooled *)pool->memory.data] = false;
    pthread_mutex_unlock(&pool->lock);
    *edges = NULL;
}
