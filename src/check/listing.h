/* A text file that lists vertices by label, and which vertices of an edge file those are. */
#ifndef SM_CHECK_LISTING_H
#define SM_CHECK_LISTING_H

#include "edgefile/layout.h"
#include "import/scan/text.h"
#include "labels/label_index.h"

#include <shadowmatch/options.h>

/* The listed vertices have places from 0, in the order of the file. All zeros is empty. */
typedef struct sm_listing {
    const char *name;
    sm_labels labels; /* by place */
    sm_label_index index;
    bool sparse;      /* then vertices are looked up by label, and `places` is unused */
    sm_region places; /* for each vertex of the graph, its place + 1, or 0 */
    uint64_t digest;  /* of its rows, to tell two files apart */
    sm_text text;
} sm_listing;

/* Takes `listing->text.row`, which is not blank. */
typedef sm_status (*sm_row_fn)(void *context, sm_error *error);

/* Hands on each row of tab-separated fields. The path must outlive the listing, which is to be
 * freed whether or not this succeeds. */
sm_status sm_listing_read(sm_listing *listing, const char *path, const sm_file_header *header,
                          const sm_options *options, sm_row_fn take_row, void *context,
                          sm_error *error);
void sm_listing_free(sm_listing *listing);

/* The place of the label in a field of the current row: the next one, unless it was listed before.
 */
sm_status sm_listing_add(sm_listing *listing, sm_field field, int end, uint32_t *place,
                         sm_error *error);

/* The places that two of its vertices have in another listing, or SM_NO_VERTEX. */
void sm_listing_translate(const sm_listing *listing, const uint32_t places[2],
                          const sm_listing *other, uint32_t others[2]);

/* "a" and "b", for a message. */
typedef struct sm_two_names {
    char text[176];
} sm_two_names;
sm_two_names sm_listed_names(const sm_listing *listing, const uint32_t places[2]);

/* For a graph that stores its labels: room for so many vertices, and then each of them. */
sm_status sm_listing_reserve(sm_listing *listing, uint64_t vertices, sm_error *error);
void sm_listing_see_vertex(sm_listing *listing, uint32_t vertex, sm_label label, bool right);

/* The place + 1 of each of these vertices of the graph, or 0 for one that is not listed. */
enum { SM_LISTED_AT_ONCE = 256 };
void sm_listing_find(const sm_listing *listing, const uint32_t *vertices, size_t count,
                     uint32_t *places);

#endif
