/* Passes divided among several processes, of which each reads one range of an edge file, or takes
 * one share of the pairs of some points. The library sends nothing itself: an engine brings the
 * channels. docs/cluster.md gives the order of the calls.
 *
 * Ranges are merged in their order: what has merged ranges a to b takes the export of one that
 * starts at b + 1, so any tree will do. Every process needs the same options and the same version
 * of the library. A handle on which a call here has failed can only be freed. */
#ifndef SHADOWMATCH_CLUSTER_H
#define SHADOWMATCH_CLUSTER_H

#include <shadowmatch/edgefile.h>

/* A way to one other process. Each receive asks for exactly the bytes of one send, in the same
 * order, and never for more than SM_LARGEST_MESSAGE; so a stream will do, or a file. The library
 * checks what arrives against checksums. `error` is never NULL. This struct never changes. */
#define SM_LARGEST_MESSAGE (1 << 20)
typedef struct sm_channel {
    sm_status (*send)(void *context, const void *data, size_t size, sm_error *error);
    sm_status (*receive)(void *context, void *data, size_t size, sm_error *error);
    void *context;
} sm_channel;

/* A source of range `part`, from 0, of `parts` that are about equal in bytes. It may be empty. The
 * file is seekable and not compressed, and keeps its numbering of the vertices.
 *
 * This reads the labels that lie in the range. The edges can be read once the source has joined all
 * ranges, by merging the others or the export of a source that has. */
SM_API sm_status sm_source_open_range(sm_source **source, const char *path, uint64_t part,
                                      uint64_t parts, const sm_options *options, sm_error *error);

/* The labels of the ranges joined so far, and their place in the file. Ranges of different files,
 * or whose checksums do not chain, give SM_BAD_DATA. */
SM_API sm_status sm_source_export(const sm_source *source, const sm_channel *channel,
                                  sm_error *error);
SM_API sm_status sm_source_merge(sm_source *source, const sm_channel *channel, sm_error *error);

/* Leaves a matcher or a verifier share `part`, from 0, of the work on a source of points. It may be
 * empty. Every process opens all of the points, so sources are not merged; from here on a share is
 * used as a range is. Merging what came of other points, labels or limits gives SM_BAD_DATA. */
SM_API sm_status sm_source_take_share(sm_source *source, uint64_t part, uint64_t parts,
                                      sm_error *error);

/* What a pass has kept: a few edges a vertex. Feed a matcher its own edges first; sm_matcher_drain
 * makes one pass over a range each time that it is called. Pushed edges will do too, if all
 * matchers number the vertices alike and have as many.
 *
 * The matcher that has merged all others ends the pass. The others only import prices next. */
SM_API sm_status sm_matcher_export(sm_matcher *matcher, const sm_channel *channel, sm_error *error);
SM_API sm_status sm_matcher_merge(sm_matcher *matcher, const sm_channel *channel, sm_error *error);

/* Whether another pass is needed, and the dual that it holds the edges against. A matcher can
 * export that once it has ended a pass, or imported it. */
SM_API sm_status sm_matcher_export_prices(const sm_matcher *matcher, const sm_channel *channel,
                                          sm_error *error);
SM_API sm_status sm_matcher_import_prices(sm_matcher *matcher, const sm_channel *channel,
                                          bool *again, sm_error *error);

/* With the option checkpoint: every process calls this before its first pass, with a range that has
 * joined the others and outlives the passes. Prices then go round as after a pass, and tell where
 * to start. Only range 0's matcher uses the file, which sm_matcher_end_pass saves. The number of
 * ranges may differ from that of the run before. */
SM_API sm_status sm_matcher_resume(sm_matcher *matcher, sm_source *source, sm_error *error);

/* sm_verify_certificate, a range at a time. It stops at the first damage. It is also the way to
 * verify points, in one process or in shares. */
typedef struct sm_verifier sm_verifier;

/* The source is of points, or a range that has joined the others, and has not been read from. It
 * and the paths, which may be NULL, must outlive the verifier. */
SM_API sm_status sm_verifier_new(sm_verifier **verifier, sm_source *source,
                                 const char *matching_path, const char *certificate_path,
                                 sm_error *error);
SM_API void sm_verifier_free(sm_verifier *verifier);

/* Reads the range, or goes through the pairs of points. */
SM_API sm_status sm_verifier_drain(sm_verifier *verifier, sm_error *error);

/* What was found. Verifiers that were given different matchings or certificates give SM_BAD_DATA.
 */
SM_API sm_status sm_verifier_export(const sm_verifier *verifier, const sm_channel *channel,
                                    sm_error *error);
SM_API sm_status sm_verifier_merge(sm_verifier *verifier, const sm_channel *channel,
                                   sm_error *error);

/* The verdict, once all ranges are merged. Without a certificate, `proof` is all zeros. For
 * points, `info` has version 0, and its edges are the pairs before calipers and max-distance. */
SM_API sm_status sm_verifier_finish(const sm_verifier *verifier, sm_file_info *info,
                                    size_t info_size, sm_proof *proof, size_t proof_size,
                                    sm_error *error);

#endif
