/* The fast lane for the usual rows with names, in AVX2: two bare labels and any weight, in that
 * order and within 64 bytes. */
#include "import/formats/row_shape.h"
#include "labels/array_entries.h"

#ifdef __x86_64__
#include "import/formats/digit_words.h"

typedef struct block {
    sm_weight_words weights;
    const char *starts[SM_BLOCK_ROWS + 1];
} block;

/* `others` marks all but digits, from the label on. */
SM_SPECIALISED bool pack(const char *at, size_t length, uint64_t others, const char *origin,
                         uint64_t *packed)
{
    if (length == 0 || !sm_lane_field_is_bare(at, at + length))
        return false;
    *packed = sm_packed_text((size_t)(at - origin), length);
    return _tzcnt_u64(others) < length ||
           sm_lane_label((sm_field){.text = at, .length = length}, origin, packed);
}

SM_SPECIALISED bool looks_like_header(const char *source, size_t length,
                                      const sm_table_reading *table)
{
    return (_bzhi_u64(sm_load64(source) ^ table->source_name_head,
                      (unsigned)(8 * sm_min(length, 8))) |
            (length ^ table->source_name_length)) == 0;
}

SM_SPECIALISED size_t split_rows(const char *at, const char *limit, sm_row_shape shape, bool wide,
                                 bool is_long, const char *origin, const uint32_t *const *expected,
                                 block *rows, sm_packed_edges *edges)
{
    const char other_delimiter = (char)(shape.delimiter == SM_WHITESPACE ? '\t' : shape.delimiter);
    const size_t first = edges->count, most = sm_min(SM_BLOCK_ROWS, SM_PACKED_EDGES - first);
    uint64_t *const u = edges->u + first, *const v = edges->v + first;
    const bool wary = sm_lane_may_meet_header(&shape);
    size_t row = 0;
    for (; row < most && at < limit; row++) {
        const size_t line_feed = _tzcnt_u64(sm_bytes_equal(at, '\n', wide));
        const uint64_t others = ~sm_digit_bytes(at, wide),
                       stops = sm_bytes_equal(at, shape.delimiter, wide) |
                               sm_bytes_up_to(sm_load_256(at), ' ' - 1) |
                               (wide ? sm_bytes_up_to(sm_load_256(at + 32), ' ' - 1) << 32 : 0);
        const size_t u_end = _tzcnt_u64(stops), v_end = _tzcnt_u64(_blsr_u64(stops));
        const char delimiter = at[u_end];
        if (v_end >= SM_ROW_BYTES ||
            (delimiter != shape.delimiter && delimiter != other_delimiter) ||
            !pack(at, u_end, others, origin, &u[row]) ||
            !pack(at + u_end + 1, v_end - u_end - 1, others >> (u_end + 1), origin, &v[row]))
            break;
        if (wary && looks_like_header(at, u_end, shape.table))
            break;
        if (!sm_note_rest(&rows->weights, row, at, v_end, delimiter, others & ~(uint64_t)1 << v_end,
                          line_feed, &shape, is_long))
            break;
        rows->starts[row] = at;
        sm_prefetch(at + 1024);
        if (expected)
            sm_prefetch_entries(expected + 2 * (first + row), 2);
        at += line_feed + 1;
    }
    rows->starts[row] = at;
    return row;
}

SM_SPECIALISED const char *read_rows(const char *at, const char *limit, sm_row_shape shape,
                                     bool wide, bool is_long, const char *origin,
                                     const uint32_t *const *expected, block *rows,
                                     sm_packed_edges *edges)
{
    for (size_t count = SM_BLOCK_ROWS; count == SM_BLOCK_ROWS; edges->count += count) {
        count = split_rows(at, limit, shape, wide, is_long, origin, expected, rows, edges);
        count = sm_convert_weights(shape.weighted ? &rows->weights : NULL, count, is_long,
                                   edges->weight + edges->count);
        at = rows->starts[count];
    }
    return at;
}

/* Rows within 32 bytes, and those without weights, get loops of their own. */
SM_AVX2 static const char *read_avx2(const char *at, const char *limit, const sm_row_shape *shape,
                                     const char *origin, const uint32_t *const *expected,
                                     sm_packed_edges *edges)
{
    block rows;                      /* what is converted beyond the last row is never used */
    const sm_row_shape own = *shape; /* so that stores to the edges cannot alias it */
    if (!own.weighted) {
        at = read_rows(at, limit, own, false, false, origin, expected, &rows, edges);
        return read_rows(at, limit, own, true, false, origin, expected, &rows, edges);
    }
    at = read_rows(at, limit, own, false, false, origin, expected, &rows, edges);
    at = read_rows(at, limit, own, true, false, origin, expected, &rows, edges);
    return read_rows(at, limit, own, true, true, origin, expected, &rows, edges);
}
#endif

const char *sm_read_short_named_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                     const char *origin, const uint32_t *const *expected,
                                     sm_packed_edges *edges)
{
#ifdef __x86_64__
    if (sm_rows_are_labels_alone(shape))
        return read_avx2(at, limit, shape, origin, expected, edges);
#endif
    (void)limit, (void)shape, (void)origin, (void)expected, (void)edges;
    return at;
}
