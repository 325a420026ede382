/* Writing, describing and verifying edge files. To read one, open it as a source. */
#ifndef SHADOWMATCH_EDGEFILE_H
#define SHADOWMATCH_EDGEFILE_H

#include <shadowmatch/output.h>

/* Writes a whole edge file from a source that has not been read from. The caller commits the
 * output. A terminal is refused with SM_BAD_USAGE. If the source has the option merge, the file has
 * one edge for each pair, and what does not fit the option memory waits in the folder scratch. */
SM_API sm_status sm_write_edge_file(sm_output *output, sm_source *source, sm_error *error);

/* Writes an edge file from memory, with the bytes that the same edges as text convert to, if
 * every label has a usable edge. */
typedef struct sm_edge_writer sm_edge_writer;

/* Reads the options bipartite, signed, abs, weights, block-edges, threads, merge, memory and
 * scratch. The output must outlive the writer. After any failure the writer can only be freed, and
 * the output not be committed. */
SM_API sm_status sm_edge_writer_new(sm_edge_writer **writer, sm_output *output,
                                    const sm_options *options, sm_error *error);
SM_API void sm_edge_writer_free(sm_edge_writer *writer);

/* Labels the next `count` vertices, from 0 on. `labels` holds them one after another, each with its
 * NUL. In a bipartite graph, `targets` is their side. One that is empty, or stands twice on a side,
 * gives SM_BAD_DATA. If no labels precede the first edge, each vertex's label is its number.
 * A label that gets no usable edge is stored too, after the others. */
SM_API sm_status sm_edge_writer_add_labels(sm_edge_writer *writer, const char *labels, size_t count,
                                           bool targets, sm_error *error);

/* Drops edges as a source does. In a bipartite graph each u is a source and each v a target. */
SM_API sm_status sm_edge_writer_add(sm_edge_writer *writer, const sm_batch *batch, sm_error *error);

/* Ends the file. The caller commits the output. Under the option merge, the edges are written only
 * now, with calls of the progress callback. */
SM_API sm_status sm_edge_writer_finish(sm_edge_writer *writer, sm_error *error);

/* Later versions may add fields at the end, so functions that fill it take its size. */
typedef struct sm_file_info {
    uint64_t version, bytes, checksum;
    uint64_t vertices, edges;
    uint64_t bipartite, labelled; /* 0 or 1 */
    uint64_t blocks;              /* of edges and of labels */
    uint64_t constant_blocks, decimal_blocks, f32_blocks, f64_blocks;
} sm_file_info;

/* Reads and checks the two ends of an edge file. A pipe or a compressed file has to be read
 * through. Pass sizeof *info. */
SM_API sm_status sm_describe(const char *path, const sm_options *options, sm_file_info *info,
                             size_t info_size, sm_error *error);

/* After the end of a preview: true if its input is an edge file, and then as sm_describe. */
SM_API bool sm_source_file_info(const sm_source *source, sm_file_info *info, size_t info_size);

/* Checks every byte of an edge file. Goes on past damage, gives each fault to the notice callback
 * and then returns SM_BAD_DATA. Unless `matching_path` is NULL, also checks in the same pass that
 * its lines are edges of the graph with those weights, disjoint or within the options' capacities.
 * Fills `info` on success. */
SM_API sm_status sm_verify(const char *path, const char *matching_path, const sm_options *options,
                           sm_file_info *info, size_t info_size, sm_error *error);

/* Later versions may add fields at the end, so functions that fill it take its size. */
typedef struct sm_proof {
    double weight, upper_bound; /* infinite if beyond the range of a double */
    double gap;                 /* as sm_matching_gap */
    uint64_t optimal;           /* 1 if no matching is better, but for rounding */
    double lower_bound;         /* as sm_matching_lower_bound */
    double unmatched_cost; /* of the certificate's objective: 0 for the heaviest, infinite if pairs
                              come first */
    uint64_t minimizes;    /* 1 if that objective takes weights as costs */
    uint64_t pairs, most_pairs; /* of the matching, and of any */
    uint64_t
        own_capacities; /* 1 if the capacities were the certificate's, as the options gave none */
    /* By how much another matching may be better, in the weights' units and rounded up. It is 0 if
     * this one is optimal, and infinite if pairs come first and it is not proved to have the most.
     */
    double possible_loss;
    /* The rules that the certificate assumes. Under a spread, the bounds are of matchings with as
     * many pairs and as even loads as this one, and the loss is infinite unless those are best. */
    uint64_t minimums, forced_pairs, forbidden_pairs;
    uint64_t spread;    /* 0, or one of the two below */
    uint64_t own_rules; /* 1 if it assumes some, and the options gave none to hold it to */
} sm_proof;

enum { SM_PROOF_SPREADS_SOURCES = 1, SM_PROOF_SPREADS_TARGETS };

/* As sm_verify, and in the same pass checks that a certificate covers every edge. Fills `proof` on
 * success; without a matching, its weight is 0. An objective among the options must be the
 * certificate's, and if they give rules, it may assume no others. */
SM_API sm_status sm_verify_certificate(const char *path, const char *matching_path,
                                       const char *certificate_path, const sm_options *options,
                                       sm_file_info *info, size_t info_size, sm_proof *proof,
                                       size_t proof_size, sm_error *error);

#endif
