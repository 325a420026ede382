/* The inside of a source: a producer that fills batches, one thread ahead of the caller,
 * and a team that decodes and parses for it. */
#ifndef SM_SOURCE_SOURCE_H
#define SM_SOURCE_SOURCE_H

#include "base/edge_pool.h"
#include "base/relay.h"
#include "edgefile/reader.h"
#include "io/file_stream.h"
#include "io/parcel.h"
#include "source/positives.h"

#include <shadowmatch/edgefile.h>

/* The graph as of some batch. */
typedef struct sm_graph_facts {
    sm_file_header header; /* as an edge file of it would start */
    uint64_t vertices;
    uint64_t stated_vertices; /* of the whole graph, where an input tells them early; else 0 */
    uint64_t unlisted[2]; /* on each side: declared, without an edge, and too many to be numbered */
    uint64_t label_bytes; /* in memory, with any index */
    uint64_t text_bytes;  /* of the labels' texts alone */
    sm_dropped dropped;
    sm_file_info file; /* of an edge file under preview; version 0 otherwise */
    uint64_t progress;
    bool repeatable; /* the producer can give the same edges again */
} sm_graph_facts;

typedef struct sm_producer sm_producer;
struct sm_producer {
    /* Adds edges, perhaps none, to an empty buffer and brings `facts` up to date. */
    sm_status (*fill)(sm_producer *producer, sm_edge_buffer *edges, bool *last, sm_error *error);
    void (*close)(sm_producer *producer);
    sm_graph_facts facts;
    sm_phase phase;
    uint64_t total;         /* of the progress, or 0 */
    sm_undecoded undecoded; /* which a fill may set in the place of adding edges */
    /* Once it has ended, and if it is repeatable: a new source, which it must outlive. */
    sm_status (*repeat)(sm_producer *producer, const sm_options *options, sm_source **again,
                        sm_error *error);
    /* For bookmark.h, or NULL. */
    sm_status (*save)(const sm_producer *producer, sm_parcel *parcel, sm_error *error);
    sm_status (*restore)(sm_producer *producer, sm_parcel *parcel, sm_error *error);
};

/* Work that a consumer has the team do on each batch, on several at once and in any order. */
typedef struct sm_batch_hook {
    /* May fill the batch's `annotation`. `early` says that the consumer will not need it soon. */
    void (*see)(void *context, const sm_batch *edges, uint64_t vertices, bool early,
                void *annotation);
    void *context;
    size_t annotation_size;
} sm_batch_hook;

typedef struct sm_source_slot {
    sm_edge_buffer *edges; /* borrowed, or NULL */
    size_t count;
    sm_graph_facts facts;
    sm_undecoded undecoded;
    bool stays_packed;
    sm_edge_columns packed;
    bool drops_signs;
    sm_dropped dropped; /* then, of this batch */
    sm_error failure;
} sm_source_slot;

struct sm_source {
    sm_options options;
    sm_reading reading;
    sm_labels labels;
    sm_producer *producer;
    struct sm_range *range; /* or NULL */
    struct sm_pairs *pairs; /* or NULL */
    sm_batch_hook hook;     /* may be set until the source has started */
    sm_team team;           /* the caller, the producer and any helpers */
    bool hook_does_all;     /* so every thread is kept busy, and a batch has only its count */
    uint64_t packed_below;  /* set like the hook; with fewer vertices, batches may stay packed */
    bool may_renumber; /* likewise: the consumer renumbers as positives.h says, if that is in use */
    sm_positives positives;
    const sm_window *shared; /* or NULL */
    sm_relay relay;
    sm_region slots, annotations;
    sm_edge_pool buffers;
    sm_edge_buffer *given; /* of the batch last given, or NULL */
    bool started, ended;
    bool is_resumable; /* so a cancellation waits until the batches under way have been given */
    bool is_cancelled;
    pid_t reader; /* the process that started it */
    sm_error failure;
    sm_graph_facts facts; /* as of the batch last given */
    const void *annotation;
    const sm_edge_columns *packed; /* unless NULL, that batch has only its count */
    size_t unpacked;
    sm_upcoming upcoming; /* those of its edges that are yet to be unpacked */
    uint64_t edges;
    bool is_merged; /* by its reader, which then sets these two and corrects the other counts */
    uint64_t merged_rows, merged_pairs;
    uint64_t edges_resumed; /* that the runs before a checkpoint have read, in all passes */
    uint64_t bytes_reread;  /* in later passes, and for the labels of a range */
    char digits[SM_LABEL_DIGITS_SIZE];
};

/* A source that still lacks its producer. */
sm_status sm_source_new(sm_source **result, const sm_options *options, sm_error *error);

/* For the producer, of the window whose blocks it leaves undecoded. */
void sm_source_share_window(sm_source *source, sm_window *window);

/* The next few of the `packed` edges, which replace those of the last call. False after the last.
 */
bool sm_source_unpack(sm_source *source, sm_batch *edges);

/* What a source takes for buffers, if the option memory has this size. */
uint64_t sm_reading_bytes(const sm_options *options, uint64_t memory);

/* Once the batches under way have been given, one more has a count of 0 though the source has not
 * ended. No thread works for it from then until the next is asked for. */
static inline void sm_source_pause(sm_source *source)
{
    sm_relay_pause(&source->relay);
}

/* Ends all work on other threads, the hook's too. A source that had not ended then fails. */
void sm_source_halt(sm_source *source);

/* An edge file that was read or written before. What the pointers lead to must outlive the source.
 */
typedef struct sm_stored_edges {
    const char *name;
    int fd;     /* or -1 to open the name */
    int folder; /* where a relative name starts */
    uint64_t bytes;
    const sm_file_info *info;     /* or NULL; a file that differs is refused */
    const sm_file_header *header; /* these two are for a bookmark, or NULL */
    const sm_labels *labels;
} sm_stored_edges;

/* A source of its edges, which has no labels. */
sm_status sm_source_reread(sm_source **source, sm_stored_edges stored, const sm_options *options,
                           sm_error *error);

static inline sm_label sm_source_label_of(const sm_source *source, uint32_t vertex)
{
    return source->facts.header.numbered ? (sm_label){NULL, vertex}
                                         : sm_labels_get(&source->labels, vertex);
}

#endif
