#include "import/formats/collector.h"

#include <float.h>
#include <math.h>

/* Counts what it rejects. */
static inline bool is_usable(const sm_collector *collector, bool same_label, double *weight,
                             sm_dropped *dropped)
{
    if (collector->magnitudes || *weight == 0)
        *weight = fabs(*weight);
    if (same_label && !collector->index.bipartite)
        dropped->loops++;
    else if (*weight > 0 || collector->any_sign)
        return true;
    else if (*weight == 0)
        dropped->zero++;
    else
        dropped->negative++;
    return false;
}

static sm_status round_to_f32(double *weight, sm_error *error)
{
    if (fabs(*weight) <= FLT_MAX && ((float)*weight != 0 || *weight == 0)) {
        *weight = (float)*weight;
        return SM_OK;
    }
    char shown[SM_NUMBER_SIZE];
    sm_format_number(shown, *weight);
    return SM_FAIL(error, SM_BAD_DATA,
                   "weight %s is beyond the range of f32; leave out --weights f32", shown);
}

sm_status sm_collector_flush(sm_collector *collector, sm_error *error)
{
    sm_edge_buffer *edges = collector->edges;
    uint32_t vertices[SM_LABELS_AT_ONCE];
    const size_t count = collector->waiting_count, first = edges->count - count / 2;
    collector->waiting_count = collector->text_used = 0;
    SM_TRY(sm_label_index_intern_packed(
        &collector->index, (sm_packed_labels){collector->waiting, count, 0, collector->text},
        vertices, error));
    for (size_t i = 0; i < count / 2; i++) {
        edges->u[first + i] = vertices[2 * i];
        edges->v[first + i] = vertices[2 * i + 1];
    }
    return SM_OK;
}

static uint64_t pack(sm_collector *collector, sm_label label)
{
    if (!label.text)
        return label.value;
    memcpy(collector->text + collector->text_used, label.text, label.value);
    collector->text_used += label.value;
    return sm_packed_text(collector->text_used - label.value, label.value);
}

static inline sm_status add(sm_collector *collector, uint64_t u, uint64_t v, double weight,
                            sm_error *error)
{
    collector->waiting[collector->waiting_count++] = u;
    collector->waiting[collector->waiting_count++] =
        v | (collector->index.bipartite ? SM_LABEL_IS_RIGHT : 0);
    collector->edges->weight[collector->edges->count++] = weight;
    bool full = collector->waiting_count == SM_LABELS_AT_ONCE ||
                collector->text_used > sizeof collector->text / 2;
    return full ? sm_collector_flush(collector, error) : SM_OK;
}

static sm_status keep_ends(sm_collector *collector, sm_label u, sm_label v, sm_error *error)
{
    const sm_label_index *index = &collector->index;
    SM_TRY(sm_declare_idle_end(&collector->declared, index, u, false, error));
    return sm_declare_idle_end(&collector->declared, index, v, index->bipartite, error);
}

sm_status sm_collect(sm_collector *collector, sm_label u, sm_label v, double weight,
                     sm_error *error)
{
    if (!isfinite(weight))
        return SM_FAIL(error, SM_BAD_DATA, "the weight is NaN or infinite");
    if (collector->spellings.folder) {
        SM_TRY(sm_respell(&collector->spellings, &u, false, error));
        SM_TRY(sm_respell(&collector->spellings, &v, collector->index.bipartite, error));
    }
    if (!is_usable(collector, sm_labels_equal(u, v), &weight, &collector->dropped))
        return collector->keeps_ends ? keep_ends(collector, u, v, error) : SM_OK;
    if (collector->round_to_f32)
        SM_TRY(round_to_f32(&weight, error));
    const uint64_t source = pack(collector, u);
    return add(collector, source, pack(collector, v), weight, error);
}

sm_status sm_collector_reweigh(sm_collector *collector, sm_edge_buffer *edges, sm_error *error)
{
    const size_t count = edges->count;
    edges->count = 0;
    for (size_t i = 0; i < count; i++) {
        double weight = edges->weight[i];
        if (!is_usable(collector, false, &weight, &collector->dropped))
            continue;
        if (collector->round_to_f32)
            SM_TRY(round_to_f32(&weight, error));
        edges->u[edges->count] = edges->u[i];
        edges->v[edges->count] = edges->v[i];
        edges->weight[edges->count++] = weight;
    }
    return SM_OK;
}

void sm_collector_screen(const sm_collector *collector, sm_packed_edges *edges, const char *origin,
                         sm_dropped *dropped)
{
    const size_t count = edges->count;
    size_t usable = 0;
    while (!collector->round_to_f32 && usable < count && edges->weight[usable] > 0 &&
           !sm_packed_equal(edges->u[usable], edges->v[usable], origin))
        usable++;
    for (size_t i = usable; i < count; i++) {
        double weight = edges->weight[i];
        if (!is_usable(collector, sm_packed_equal(edges->u[i], edges->v[i], origin), &weight,
                       dropped))
            continue;
        edges->u[usable] = edges->u[i];
        edges->v[usable] = edges->v[i];
        edges->weight[usable++] = collector->round_to_f32 ? (float)weight : weight;
    }
    edges->count = usable;
}

size_t sm_collector_list_idle(const sm_collector *collector, const sm_packed_edges *edges,
                              const char *origin, uint64_t *ends)
{
    size_t count = 0;
    for (size_t i = 0; collector->keeps_ends && i < edges->count; i++) {
        const uint64_t own[] = {edges->u[i], edges->v[i]};
        if (is_usable(collector, sm_packed_equal(own[0], own[1], origin),
                      &(double){edges->weight[i]}, &(sm_dropped){0}))
            continue;
        for (int end = 0; end < 2; end++) {
            const bool right = end && collector->index.bipartite;
            if (sm_is_new_idle_end(&collector->declared, &collector->index,
                                   sm_unpacked(own[end], origin), right))
                ends[count++] = own[end] | (right ? SM_LABEL_IS_RIGHT : 0);
        }
    }
    return count;
}

sm_status sm_collect_idle(sm_collector *collector, const uint64_t *ends, size_t count,
                          const char *origin, sm_error *error)
{
    for (size_t i = 0; i < count; i++)
        SM_TRY(sm_declare_idle_end(&collector->declared, &collector->index,
                                   sm_unpacked(ends[i], origin), ends[i] & SM_LABEL_IS_RIGHT,
                                   error));
    return SM_OK;
}

sm_status sm_collect_packed(sm_collector *collector, sm_packed_edges *numbered, sm_error *error)
{
    uint64_t idle[2 * SM_PACKED_ROOM];
    SM_TRY(sm_collect_idle(collector, idle,
                           sm_collector_list_idle(collector, numbered, collector->text, idle),
                           collector->text, error));
    sm_collector_screen(collector, numbered, collector->text, &collector->dropped);
    const size_t count = numbered->count;
    numbered->count = 0;
    for (size_t i = 0; i < count; i++)
        SM_TRY(add(collector, numbered->u[i], numbered->v[i], numbered->weight[i], error));
    return sm_collector_flush(collector, error);
}
