/* The fast lane for the usual rows of numbers, in AVX2. One comparison finds all the delimiters of
 * a row. */
#include "import/formats/row_shape.h"
#include "labels/array_entries.h"

#ifdef __x86_64__
#include "import/formats/digit_words.h"

typedef struct block {
    sm_digit_words u, v;
    sm_weight_words weights;
    const char *starts[SM_BLOCK_ROWS + 1];
} block;

/* Rows with short weights must fit 32 bytes. */
SM_SPECIALISED size_t split_rows(const char *at, const char *limit, size_t most, sm_row_shape shape,
                                 bool is_long, const uint32_t *const *expected, block *rows)
{
    const char other_delimiter = (char)(shape.delimiter == SM_WHITESPACE ? '\t' : shape.delimiter);
    size_t row = 0;
    for (; row < most && at < limit; row++) {
        /* Found by itself, so that the next row need not wait for this one's fields. */
        const size_t line_feed = _tzcnt_u64(sm_bytes_equal(at, '\n', is_long));
        uint64_t stops = ~sm_digit_bytes(at, is_long);
        const size_t u_end = _tzcnt_u64(stops), v_end = _tzcnt_u64(stops = _blsr_u64(stops));
        const char delimiter = at[u_end];
        if (((u_end - 1) | (v_end - u_end - 2)) >= 8 ||
            (delimiter != shape.delimiter && delimiter != other_delimiter))
            break;
        sm_note_digits(&rows->u, row, at, u_end);
        sm_note_digits(&rows->v, row, at + u_end + 1, v_end - u_end - 1);
        if (!sm_note_rest(&rows->weights, row, at, v_end, delimiter, _blsr_u64(stops), line_feed,
                          &shape, is_long))
            break;
        rows->starts[row] = at;
        sm_prefetch(at + 1024);
        if (expected)
            sm_prefetch_entries(expected + 2 * row, 2);
        at += line_feed + 1;
    }
    rows->starts[row] = at;
    return row;
}

/* Writes in fours, and counts the rows up to the first with a leading zero or out of range. */
SM_SPECIALISED size_t convert_vertices(const sm_digit_words *column, size_t rows, uint64_t first,
                                       uint64_t last, uint64_t *out)
{
    const __m256i least = _mm256_set1_epi64x((int64_t)sm_min(first, INT64_MAX)),
                  most = _mm256_set1_epi64x((int64_t)sm_min(last, INT64_MAX));
    uint64_t refused = 0;
    for (size_t row = 0; row < rows; row += 4) {
        const __m256i lengths = sm_lengths_of(column, row),
                      values = sm_values_of(column->words + row, lengths);
        const __m256i padded = _mm256_and_si256(
            _mm256_cmpeq_epi64(_mm256_slli_epi64(sm_digits_of(column->words + row), 56),
                               _mm256_setzero_si256()),
            _mm256_cmpgt_epi64(lengths, _mm256_set1_epi64x(8)));
        const __m256i outside =
            _mm256_or_si256(_mm256_cmpgt_epi64(least, values), _mm256_cmpgt_epi64(values, most));
        refused |=
            (uint64_t)_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_or_si256(padded, outside)))
            << row;
        _mm256_storeu_si256((void *)(out + row), values);
    }
    return sm_min(rows, _tzcnt_u64(refused));
}

SM_SPECIALISED const char *read_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                     bool is_long, const uint32_t *const *expected, block *rows,
                                     sm_packed_edges *edges)
{
    for (size_t count = SM_BLOCK_ROWS; count == SM_BLOCK_ROWS; edges->count += count) {
        const size_t first = edges->count;
        count = split_rows(at, limit, sm_min(SM_BLOCK_ROWS, SM_PACKED_EDGES - first), *shape,
                           is_long, expected ? expected + 2 * first : NULL, rows);
        count = convert_vertices(&rows->u, count, shape->first, shape->last_u, edges->u + first);
        count = convert_vertices(&rows->v, count, shape->first, shape->last_v, edges->v + first);
        count = sm_convert_weights(shape->weighted ? &rows->weights : NULL, count, is_long,
                                   edges->weight + first);
        at = rows->starts[count];
    }
    return at;
}

SM_AVX2 static const char *read_avx2(const char *at, const char *limit, const sm_row_shape *shape,
                                     const uint32_t *const *expected, sm_packed_edges *edges)
{
    block rows; /* what is converted beyond the last row is never used */
    at = read_rows(at, limit, shape, false, expected, &rows, edges);
    return read_rows(at, limit, shape, true, expected, &rows, edges);
}
#endif

const char *sm_read_short_rows(const char *at, const char *limit, const sm_row_shape *shape,
                               const uint32_t *const *expected, sm_packed_edges *edges)
{
#ifdef __x86_64__
    if (sm_rows_are_numbers_alone(shape))
        return read_avx2(at, limit, shape, expected, edges);
#endif
    (void)limit, (void)shape, (void)expected, (void)edges;
    return at;
}
