/* Turns labelled edges into usable ones: drops what cannot improve a matching and numbers the
 * vertices. One collector serves all the parts of a graph. */
#ifndef SM_IMPORT_FORMATS_COLLECTOR_H
#define SM_IMPORT_FORMATS_COLLECTOR_H

#include "base/edge_buffer.h"
#include "import/formats/declared.h"

typedef struct sm_dropped {
    uint64_t loops, zero, negative, missing;
} sm_dropped;

typedef struct sm_collector {
    sm_label_index index;
    bool magnitudes, round_to_f32, any_sign;
    bool keeps_ends; /* of dropped edges, as declared vertices */
    sm_dropped dropped;
    sm_spellings spellings;
    sm_declared declared;
    sm_edge_buffer *edges; /* being filled */

    /* The ends of its last few edges, which wait so that their look-ups can overlap. */
    uint64_t waiting[SM_LABELS_AT_ONCE]; /* packed */
    size_t waiting_count, text_used;
    char text[4 * SM_MAX_LABEL_LENGTH + 2 * SM_SHORT_TEXT];
} sm_collector;

/* Edges with packed labels, gathered so that their look-ups can overlap. */
enum {
    SM_PACKED_EDGES = SM_LABELS_AT_ONCE,
    SM_PACKED_ROOM = SM_PACKED_EDGES + 4
}; /* lanes write in fours */
typedef struct sm_packed_edges {
    size_t count;
    uint64_t u[SM_PACKED_ROOM], v[SM_PACKED_ROOM];
    double weight[SM_PACKED_ROOM];
} sm_packed_edges;

static inline void sm_collector_configure(sm_collector *collector, const sm_options *options)
{
    collector->magnitudes = options->magnitudes == SM_YES;
    collector->round_to_f32 = sm_rounds_rows(options);
    collector->any_sign = sm_rows_keep_signs(options);
}

/* Then a text cannot be looked up as it stands. */
static inline bool sm_respells_labels(const sm_options *options)
{
    return options->numeric_labels == SM_YES || options->fold_labels == SM_YES;
}

static inline size_t sm_collector_room(const sm_collector *collector)
{
    return SM_BUFFER_EDGES - collector->edges->count;
}

/* Needs room for one edge. A message gives the cause without the place. */
sm_status sm_collect(sm_collector *collector, sm_label u, sm_label v, double weight,
                     sm_error *error);

/* Numbers the ends that are waiting. The buffer is complete only after this. */
sm_status sm_collector_flush(sm_collector *collector, sm_error *error);

/* Treats the weights of edges that are numbered already, and takes out those of no use. */
sm_status sm_collector_reweigh(sm_collector *collector, sm_edge_buffer *edges, sm_error *error);

/* True if no weight would be changed or dropped. Then only loops are of no use. */
SM_ALWAYS_INLINE bool sm_collector_keeps_weights(const sm_collector *collector,
                                                 const sm_packed_edges *edges)
{
    uint64_t signs = 0;
    for (size_t i = 0; i < edges->count; i++) {
        const uint64_t bits = sm_bits_of(edges->weight[i]);
        signs |= bits | (bits - 1);
    }
    return !collector->round_to_f32 && !(signs >> 63);
}

/* Takes out the edges that are of no use, and counts them. The weights are such that
 * sm_collector_takes. */
void sm_collector_screen(const sm_collector *collector, sm_packed_edges *edges, const char *origin,
                         sm_dropped *dropped);

/* Before that, if it keeps ends: lists those that are new among the edges of no use, packed with
 * their sides. There must be room for two an edge. Returns their number. */
size_t sm_collector_list_idle(const sm_collector *collector, const sm_packed_edges *edges,
                              const char *origin, uint64_t *ends);
sm_status sm_collect_idle(sm_collector *collector, const uint64_t *ends, size_t count,
                          const char *origin, sm_error *error);

/* Collects such edges, whose labels are all numbers, and empties the list. Needs room for all. */
sm_status sm_collect_packed(sm_collector *collector, sm_packed_edges *numbered, sm_error *error);

/* True for a weight that will not be refused. */
static inline bool sm_collector_takes(double weight, const sm_options *options)
{
    const double size = fabs(weight);
    return (size > 1e-37 && size < 1e38) || size == 0 ||
           (isfinite(size) && options->round_to_f32 != SM_YES);
}

#endif
