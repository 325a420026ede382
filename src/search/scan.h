/* A pass over points: for each, its edges of greatest excess and a few others at random.
 *
 * Contract: the edges depend neither on the team nor on the instructions, and a point's do not
 * depend on the share that it is in. */
#ifndef SM_SEARCH_SCAN_H
#define SM_SEARCH_SCAN_H

#include "base/options.h"
#include "search/tiles.h"

/* All zeros may be freed. The owner builds the tree. */
typedef struct sm_point_index {
    sm_tree tree;
    sm_tiles tiles; /* made when they are first needed */
} sm_point_index;

void sm_point_index_free(sm_point_index *index);

typedef enum sm_scan_method { SM_FASTER_METHOD, SM_BY_TREE, SM_BY_TILES } sm_scan_method;

typedef struct sm_scan {
    sm_point_index *index;
    const sm_options *options; /* for progress */
    sm_team *team;
    uint64_t share, shares;      /* of the points */
    const uint32_t *capacity;    /* or NULL */
    const sm_pair_table *barred; /* pairs that are no edges, or NULL */
    size_t best, random;         /* the edges wanted for a unit of capacity */
    uint64_t seed;
    sm_scan_method method; /* tiles do not take the largest size as a norm */

    const sm_dual *dual; /* without one or a guess, the best edges are the shortest */
    const double *guess; /* see prices.h */
    double margin;       /* by which a collected edge may fall short of being violated */
    bool is_lenient;     /* see sm_query */
    double *excess; /* or NULL; gets for each point what no edge of it exceeds, or with a dual no
                       violated one */

    /* Gets edges with their left ends first. It is called on the caller's thread and in a fixed
     * order; but with a dual, on any threads at once, and then it may not fail. */
    sm_status (*take)(void *context, const sm_batch *edges, sm_error *error);
    void *context;
} sm_scan;

/* At most, for an index of the points and a scan by so many threads. */
uint64_t sm_scan_bytes(const sm_points *points, unsigned threads);

sm_status sm_scan_run(const sm_scan *scan, sm_error *error);

#endif
