/* A matching read from a file, held against the edges of a graph as they pass. */
#ifndef SM_CHECK_MATCHING_CHECK_H
#define SM_CHECK_MATCHING_CHECK_H

#include "base/edge_buffer.h"
#include "check/certificate.h"

#include <pthread.h>

typedef struct sm_listed_pair {
    double weight, other_weight; /* the heaviest other of an edge with these ends */
    uint64_t line;
    uint32_t places[2];
    uint32_t forced; /* its number + 1 among the certificate's forced pairs, or 0 */
    bool confirmed, has_ends;
} sm_listed_pair;

/* All zeros is empty. */
typedef struct sm_matching_check {
    sm_listing listing;
    sm_listed_pair *pairs;
    size_t count;
    const sm_certificate *capacities; /* set by the owner; it may be empty */
    sm_pair_table
        by_places; /* the number of a pair + 1, unless pair i has the places 2i and 2i + 1 */
    sm_region memory, uses;
    pthread_mutex_t lock; /* of the other weights */
} sm_matching_check;

/* Reads the pairs, and fails if one is repeated or a vertex is over its capacity. The path must
 * outlive the check, which is to be freed whether or not this succeeds. */
sm_status sm_matching_check_load(sm_matching_check *check, const char *path,
                                 const sm_file_header *header, const sm_options *options,
                                 sm_error *error);
void sm_matching_check_free(sm_matching_check *check);

/* Both take places, of which any may be SM_NO_VERTEX. */
uint32_t sm_matched_load(const sm_matching_check *check, uint32_t place);
bool sm_is_matched(const sm_matching_check *check, const uint32_t places[2]);

/* Up to SM_LISTED_AT_ONCE edges, or one with the ends of a pair, from any threads at once. */
void sm_matching_check_see_edges(sm_matching_check *check, const sm_batch *edges);
void sm_matching_check_note(sm_matching_check *check, sm_listed_pair *pair, double weight);

/* Fails unless every pair was seen with its weight. */
sm_status sm_matching_check_judge(const sm_matching_check *check, sm_error *error);

#endif
