#include "source/relabel.h"

enum { PREFETCH_AHEAD = 24 };

static sm_status collect_all(const sm_edge_buffer *edges, const sm_labels *labels,
                             const sm_options *options, sm_collector *collector, sm_error *error)
{
    const bool ignore_weights = sm_ignores_weights(options);
    sm_packed_edges numbered;
    numbered.count = 0;
    for (size_t i = 0; i < edges->count; i++) {
        sm_label u = labels ? sm_labels_get(labels, edges->u[i]) : (sm_label){NULL, edges->u[i]};
        sm_label v = labels ? sm_labels_get(labels, edges->v[i]) : (sm_label){NULL, edges->v[i]};
        double weight = ignore_weights ? 1 : edges->weight[i];
        bool plain = !u.text && !v.text && sm_collector_takes(weight, options);
        if (numbered.count == SM_PACKED_EDGES || (!plain && numbered.count > 0))
            SM_TRY(sm_collect_packed(collector, &numbered, error));
        if (!plain) {
            SM_TRY(sm_collect(collector, u, v, weight, error));
            continue;
        }
        numbered.u[numbered.count] = u.value;
        numbered.v[numbered.count] = v.value;
        numbered.weight[numbered.count++] = weight;
    }
    return sm_collect_packed(collector, &numbered, error);
}

/* For each of the file's vertices, one more than its new number, or 0. One that gains sides has
 * two.
 */
typedef struct renumbering {
    uint32_t *numbers;
    unsigned gains_sides;
    const sm_labels *labels; /* or NULL */
    sm_label_index *index;
} renumbering;

static inline uint32_t *number_of(const renumbering *self, uint32_t vertex, bool is_target)
{
    return &self->numbers[((size_t)vertex << self->gains_sides) + (is_target & self->gains_sides)];
}

static inline sm_status renumber(const renumbering *self, uint32_t *vertex, bool is_target,
                                 sm_error *error)
{
    uint32_t *number = number_of(self, *vertex, is_target);
    if (*number > 0) {
        *vertex = *number - 1;
        return SM_OK;
    }
    const sm_label label =
        self->labels ? sm_labels_get(self->labels, *vertex) : (sm_label){NULL, *vertex};
    SM_TRY(sm_label_index_intern(self->index, label, is_target && self->index->bipartite, vertex,
                                 error));
    *number = *vertex + 1;
    return SM_OK;
}

/* As collect_all, but looks each label up only once. */
static sm_status renumber_all(const renumbering *self, sm_edge_buffer *edges, sm_error *error)
{
    for (size_t i = 0; i < edges->count; i++) {
        const size_t ahead = sm_min(i + PREFETCH_AHEAD, edges->count - 1);
        sm_prefetch(number_of(self, edges->u[ahead], false));
        sm_prefetch(number_of(self, edges->v[ahead], true));
        SM_TRY(renumber(self, &edges->u[i], false, error));
        SM_TRY(renumber(self, &edges->v[i], true, error));
        if (edges->u[i] == edges->v[i])
            return SM_FAIL(error, SM_BAD_DATA, "two vertices have the same label");
    }
    return SM_OK;
}

sm_status sm_read_reweighed(sm_reader *reader, const sm_options *options, sm_collector *collector,
                            sm_edge_buffer *edges, sm_error *error)
{
    SM_TRY(sm_reader_next(reader, edges, error));
    if (!sm_weights_change(&reader->header, options))
        return SM_OK;
    for (size_t i = 0, count = sm_ignores_weights(options) ? edges->count : 0; i < count; i++)
        edges->weight[i] = 1;
    const sm_status status = sm_collector_reweigh(collector, edges, error);
    if (status != SM_OK)
        sm_block_locate(&reader->chain.current, error);
    return status;
}

/* Folding may make a loop of an edge, and a sparse numbering would need too large a table. */
sm_status sm_relabel_block(sm_reader *reader, const sm_labels *labels, const sm_options *options,
                           sm_edge_buffer *scratch, sm_region *numbers, sm_collector *collector,
                           sm_error *error)
{
    const sm_file_header *header = &reader->header;
    sm_status status;
    labels = header->numbered ? NULL : labels;
    if (options->fold_labels == SM_YES || sm_numbering_is_sparse(header)) {
        SM_TRY(sm_reader_next(reader, scratch, error));
        status = collect_all(scratch, labels, options, collector, error);
    } else {
        const unsigned gains_sides = collector->index.bipartite && !header->bipartite;
        SM_TRY(sm_read_reweighed(reader, options, collector, collector->edges, error));
        SM_TRY(sm_region_grow(numbers, (reader->vertices << gains_sides) * sizeof(uint32_t),
                              "the vertices", error));
        status = renumber_all(&(renumbering){numbers->data, gains_sides, labels, &collector->index},
                              collector->edges, error);
    }
    if (status == SM_BAD_DATA)
        sm_block_locate(&reader->chain.current, error);
    return status;
}

static bool has_vertex(sm_collector *collector, sm_label label, bool right)
{
    label = sm_first_spelling(&collector->spellings, label, right);
    return sm_label_index_find(&collector->index, label, right) != SM_NO_VERTEX;
}

sm_status sm_relabel_rest(const sm_reader *reader, const sm_labels *labels, sm_collector *collector,
                          sm_error *error)
{
    const bool gains_sides = collector->index.bipartite && !reader->header.bipartite;
    for (uint32_t vertex = 0; vertex < labels->count; vertex++) {
        const sm_label label = sm_labels_get(labels, vertex);
        const bool right = sm_labels_on_right(labels, vertex);
        if (!has_vertex(collector, label, right) &&
            !(gains_sides && has_vertex(collector, label, true)))
            SM_TRY(sm_labels_append(&collector->declared.names, label, right, error));
    }
    return SM_OK;
}

sm_status sm_refuse_text_options(const sm_options *options, const char *name, sm_error *error)
{
    if (options->weight_map.count > 0 || options->format == SM_FORMAT_RANKED)
        return SM_FAIL(error, SM_BAD_USAGE, "%s: %s applies to text, not to an edge file", name,
                       options->weight_map.count > 0 ? "--weight-map" : "--format ranked");
    if (options->missing_count == 0 && options->numeric_labels != SM_YES && options->skip_rows == 0)
        return SM_OK;
    return SM_FAIL(
        error, SM_BAD_USAGE,
        "%s: --missing, --numeric-labels and --skip-rows apply to text, not to an edge file", name);
}

void sm_doubt_signs(const sm_file_header *header, const sm_options *options, const char *name,
                    sm_notes *notes)
{
    if (sm_keeps_signs(options) && !header->any_sign && !header->numbered)
        sm_doubt(notes,
                 "%s: this edge file holds no weights of zero or less, and may have lost such "
                 "edges; convert the original again with --signed",
                 name);
}
