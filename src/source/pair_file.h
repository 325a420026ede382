/* Pairs of labels, from the first two columns of a table or from a caller. */
#ifndef SM_SOURCE_PAIR_FILE_H
#define SM_SOURCE_PAIR_FILE_H

#include "base/options.h"
#include "labels/fold.h"

/* The labels that some lists of pairs mention, each once. All zeros may be freed. It must not move
 * once it is started. */
typedef struct sm_names {
    sm_labels labels;
    sm_label_index index;
    sm_spellings spellings;
} sm_names;

typedef struct sm_named_pair {
    uint32_t names[2];
    uint32_t line; /* 0 if it is not from the file */
} sm_named_pair;

/* All zeros is empty. */
typedef struct sm_pair_list {
    const char *path; /* or NULL */
    sm_named_pair *pairs;
    size_t count;
    bool may_have_header; /* the first pair reads like one, and is unless the graph knows it */
    sm_region memory;
} sm_pair_list;

sm_status sm_names_start(sm_names *names, const sm_options *options, sm_error *error);
void sm_names_free(sm_names *names);

/* SM_NO_VERTEX for a label that is not mentioned. */
uint32_t sm_name_of(sm_names *names, sm_label label);

sm_status sm_pair_list_add(sm_pair_list *list, sm_names *names, const sm_label labels[2],
                           uint32_t line, sm_error *error);

/* Into an empty list, which the path must outlive. */
sm_status sm_pair_list_read(sm_pair_list *list, sm_names *names, const char *path,
                            const sm_options *options, sm_error *error);

#endif
