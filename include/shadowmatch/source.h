/* A source gives the edges of a graph once, in order, in batches. */
#ifndef SHADOWMATCH_SOURCE_H
#define SHADOWMATCH_SOURCE_H

#include <shadowmatch/options.h>

typedef struct sm_source sm_source;

/* Opens files as the parts of one graph: edge files, or any text, raw or compressed input.
 * "-" is standard input, and a folder stands for the files in it. Relative paths start at the
 * working folder of this call. A missing file fails here; its content is judged by sm_source_next.
 *
 * With the option points, one input or two are tables of points, which this call reads whole. So is
 * a regular file in TSPLIB's format, without the option: SM_SOURCE_POINTS then tells that the
 * matcher needs it. */
SM_API sm_status sm_source_open(sm_source **source, const char *const *paths, size_t count,
                                const sm_options *options, sm_error *error);

/* A source of the edges in the first MiB of one input, to see how it would be read. An edge file
 * gives none: see sm_source_file_info. Points are read whole. */
SM_API sm_status sm_source_preview(sm_source **source, const char *path, const sm_options *options,
                                   sm_error *error);

/* A random graph without loops, with f32 weights in (0, 1]. `model` is "uniform" or "rmat".
 * The same arguments give the same edges on every machine. */
SM_API sm_status sm_source_generate(sm_source **source, const char *model, uint64_t vertices,
                                    uint64_t edges, uint64_t seed, const sm_options *options,
                                    sm_error *error);

/* May be called at any point of the pass. A source that was read from before a fork stays the
 * parent's: the child cannot read it, and closing it there does nothing. */
SM_API void sm_source_close(sm_source *source);

/* Gives the next batch, which lasts until the next call. It has no loops, and its weights are
 * positive and finite. A count of 0 is the end, and only then is the input known to be whole:
 * do not publish a result before. After a failure every further call fails alike. A source with
 * the option merge gives SM_BAD_USAGE: it is for sm_write_edge_file. */
SM_API sm_status sm_source_next(sm_source *source, sm_batch *batch, sm_error *error);

/* The label that the input gave to a vertex seen so far, or NULL for any other vertex. It ends
 * with a NUL and lasts until the next call on this source. */
SM_API const char *sm_source_label(sm_source *source, uint32_t vertex);

/* True for a vertex seen so far that is on the right of a bipartite graph. */
SM_API bool sm_source_is_target(const sm_source *source, uint32_t vertex);

/* The warnings about the input so far, which the notice callback gets too; NULL after the last.
 * They last as long as the source. Under the option strict, the first is an error instead. */
SM_API const char *sm_source_warning(sm_source *source, size_t index);

typedef enum sm_source_fact {
    SM_SOURCE_VERTICES, /* every vertex given so far is below this */
    SM_SOURCE_EDGES,
    SM_SOURCE_BYTES_READ,
    SM_SOURCE_DROPPED_LOOPS,
    SM_SOURCE_DROPPED_ZERO,
    SM_SOURCE_DROPPED_NEGATIVE,
    SM_SOURCE_BIPARTITE,        /* 1 if so: then every u is on the left and every v on the right */
    SM_SOURCE_USED_URING,       /* 1 if all reads went through io_uring, 0 for pread */
    SM_SOURCE_USED_DIRECT_IO,   /* 1 if all reads bypassed the page cache */
    SM_SOURCE_WAIT_NANOSECONDS, /* time spent waiting for reads */
    SM_SOURCE_DROPPED_MISSING,  /* by the option missing, and the empty cells of a matrix */
    SM_SOURCE_POINTS,           /* 1 for points, from the start; what is dropped of those is rows */
    /* After sm_write_edge_file with the option merge: so many rows had so many pairs. The edges,
     * and those dropped for their weight, are then counted among the pairs. */
    SM_SOURCE_MERGED_ROWS,
    SM_SOURCE_MERGED_PAIRS,
    SM_SOURCE_EDGES_RESUMED /* that a checkpoint has spared a matcher, over all passes */
} sm_source_fact;

/* A fact about the pass up to the last batch given; 0 for a fact this version does not know. */
SM_API uint64_t sm_source_get(const sm_source *source, sm_source_fact fact);

#endif
