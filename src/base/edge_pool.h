/* Buffers of edges for any threads to borrow. A thread gets back the one that it had, which is
 * still in its cache: writing to one that lies in a distant core's can take longer than decoding.
 */
#ifndef SM_BASE_EDGE_POOL_H
#define SM_BASE_EDGE_POOL_H

#include "base/edge_buffer.h"
#include "base/memory.h"

enum { SM_MOST_POOLED = 70 };

/* All zeros may be freed. */
typedef struct sm_edge_pool {
    sm_region memory;
    size_t size, used; /* those from `used` on have never been touched */
    pthread_mutex_t lock;
    bool lent[SM_MOST_POOLED];
    pthread_t borrowers[SM_MOST_POOLED]; /* the latest of each */
} sm_edge_pool;

/* No more than `size` may be out at once. */
sm_status sm_edge_pool_init(sm_edge_pool *pool, size_t size, sm_error *error);
void sm_edge_pool_free(sm_edge_pool *pool);

/* It is empty. */
sm_edge_buffer *sm_edge_pool_borrow(sm_edge_pool *pool);

/* Sets the pointer to NULL, which it may already be. */
void sm_edge_pool_return(sm_edge_pool *pool, sm_edge_buffer **edges);

#endif
