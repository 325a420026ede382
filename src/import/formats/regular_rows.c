/* The fast lane for rows of two bare labels and perhaps a weight, in AVX-512. It lists where all
 * fields start, and then converts the columns of eight rows at a time. The two stages are those of
 * G. Langdale and D. Lemire, "Parsing gigabytes of JSON per second" (2019). */
#include "import/formats/lane_fields.h"
#include "labels/array_entries.h"

#ifdef __x86_64__
#include "import/formats/eight_weights.h"

enum {
    CHUNK = 64,
    STOPS_AT_ONCE = 32,
    MOST_STOPS = 4 * SM_PACKED_EDGES + 2 * STOPS_AT_ONCE,
    MOST_BYTES = UINT16_MAX - CHUNK
};

/* A stop is a delimiter, a space or a control character. */
typedef struct stops {
    uint16_t starts[1 + MOST_STOPS]; /* of the text before each */
    char bytes[MOST_STOPS];
} stops;

/* The stops of eight rows. */
typedef struct pattern {
    __m256i bytes, other_bytes;
    __m512i firsts; /* of each row */
    size_t each;    /* in a row */
    bool has_returns, takes_texts;
} pattern;

SM_EIGHTFOLD pattern pattern_of(const sm_row_shape *shape, bool has_returns, bool takes_texts)
{
    const size_t each = 2U + shape->weighted + has_returns;
    const uint32_t first_stops = each == 2   ? 0x55555555
                                 : each == 3 ? 0x49249249
                                             : 0x11111111,
                   line_feeds = first_stops << (each - 1),
                   returns = has_returns ? line_feeds >> 1 : 0;
    __m256i bytes = _mm256_mask_set1_epi8(_mm256_set1_epi8(shape->delimiter), line_feeds, '\n');
    bytes = _mm256_mask_set1_epi8(bytes, returns, '\r');
    const uint32_t tabs = shape->delimiter == SM_WHITESPACE ? ~(line_feeds | returns) : 0;
    return (pattern){bytes,
                     _mm256_mask_set1_epi8(bytes, tabs, '\t'),
                     _mm512_mul_epu32(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), sm_eight_of(each)),
                     each,
                     has_returns,
                     takes_texts};
}

SM_EIGHTFOLD uint64_t stops_in(__m512i bytes, char delimiter)
{
    return _mm512_cmple_epu8_mask(bytes, _mm512_set1_epi8(' ')) |
           _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(delimiter));
}

/* Lists up to `most`, and counts them. */
SM_EIGHTFOLD size_t list_stops(const char *text, size_t size, char delimiter, size_t most,
                               stops *found)
{
    const __m512i after = _mm512_add_epi8(
        sm_eight_of(0x0807060504030201),
        _mm512_mullo_epi64(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), _mm512_set1_epi8(8)));
    __m512i offset = _mm512_setzero_si512();
    size_t count = 0, more = 0;
    found->starts[0] = 0;
    for (size_t at = 0; at < size && count < most && more <= STOPS_AT_ONCE; at += CHUNK) {
        const __m512i bytes = _mm512_loadu_si512(text + at);
        const uint64_t mask =
            _bzhi_u64(stops_in(bytes, delimiter), (unsigned)sm_min(size - at, CHUNK));
        const __m256i starts =
            _mm512_castsi512_si256(_mm512_mask_compress_epi8(after, mask, after));
        SM_PREFETCH(text + at + 4096, 0);
        _mm512_storeu_si512(found->starts + 1 + count,
                            _mm512_add_epi16(_mm512_cvtepu8_epi16(starts), offset));
        _mm256_storeu_si256((void *)(found->bytes + count),
                            _mm512_castsi512_si256(_mm512_mask_compress_epi8(bytes, mask, bytes)));
        offset = _mm512_add_epi16(offset, _mm512_set1_epi16(CHUNK));
        more = (size_t)_mm_popcnt_u64(mask);
        count += sm_min(more, STOPS_AT_ONCE);
    }
    return sm_min(count, most);
}

SM_EIGHTFOLD sm_eight_fields column_of(const uint16_t *starts, const pattern *rows, size_t column,
                                       __mmask8 wanted)
{
    const __mmask32 low_words = 0x11111111;
    const __m512i places = _mm512_add_epi64(rows->firsts, sm_eight_of(column)),
                  own =
                      _mm512_maskz_permutexvar_epi16(low_words, places, _mm512_loadu_si512(starts)),
                  next = _mm512_maskz_permutexvar_epi16(low_words, places,
                                                        _mm512_loadu_si512(starts + 1));
    return (sm_eight_fields){own, _mm512_sub_epi64(_mm512_sub_epi64(next, own), sm_eight_of(1)),
                             wanted};
}

SM_EIGHTFOLD sm_field field_of(const char *text, sm_eight_fields fields, unsigned row)
{
    uint64_t starts[8], lengths[8];
    _mm512_storeu_si512(starts, fields.starts);
    _mm512_storeu_si512(lengths, fields.lengths);
    return (sm_field){.text = text + starts[row], .length = lengths[row]};
}

/* These two write eight, and say which they took. */
SM_EIGHTFOLD __mmask8 read_labels(const char *text, sm_eight_fields fields, const char *origin,
                                  uint64_t least, uint64_t most, bool takes_texts, uint64_t *out)
{
    const __m512i words = sm_eight_words_at(text, fields.starts, fields.wanted),
                  first = sm_eight_first_bytes(words),
                  texts = _mm512_add_epi64(
                      _mm512_or_si512(fields.starts, _mm512_slli_epi64(fields.lengths, 32)),
                      sm_eight_of(sm_packed_text((size_t)(text - origin), 0)));
    const __mmask8 bare = _mm512_mask_cmple_epu64_mask(
        _mm512_mask_test_epi64_mask(fields.wanted, fields.lengths, fields.lengths),
        _mm512_sub_epi64(first, sm_eight_of('&')), sm_eight_of('z' - '&'));
    if (takes_texts && !_mm512_cmple_epu64_mask(first, sm_eight_of('9'))) {
        _mm512_storeu_si512(out, texts);
        return bare;
    }
    const __m512i digits = sm_eight_digit_words(words, fields.lengths);
    const __mmask8 plain = _mm512_cmpneq_epu64_mask(first, sm_eight_of('0')) |
                           _mm512_cmpeq_epu64_mask(fields.lengths, sm_eight_of(1)),
                   numeric = bare & plain & sm_eight_are_digits(digits);
    __m512i labels = _mm512_mask_mov_epi64(texts, numeric, sm_eight_values(digits));
    for (unsigned rest = _mm512_mask_cmpgt_epu64_mask(numeric, fields.lengths, sm_eight_of(8));
         rest; rest &= rest - 1) {
        uint64_t packed = 0;
        sm_lane_label(field_of(text, fields, _tzcnt_u32(rest)), origin, &packed);
        labels = _mm512_mask_set1_epi64(labels, (__mmask8)_blsi_u32(rest), (long long)packed);
    }
    _mm512_storeu_si512(out, labels);
    if (takes_texts)
        return bare;
    return bare & _mm512_cmpge_epu64_mask(labels, sm_eight_of(least)) &
           _mm512_cmple_epu64_mask(labels, sm_eight_of(sm_min(most, SM_LABEL_NUMBER_LIMIT - 1)));
}

SM_EIGHTFOLD __mmask8 read_weights(const char *text, const char *limit, sm_eight_fields fields,
                                   const sm_row_shape *shape, double *out)
{
    unsigned taken = sm_read_eight_weights(text, fields, shape->point, out);
    for (unsigned rest = fields.wanted & ~taken; rest; rest &= rest - 1) {
        const unsigned row = _tzcnt_u32(rest);
        const sm_field field = field_of(text, fields, row);
        if (sm_lane_weight(field.text, limit, shape->point, shape->may_round, &out[row]) !=
                field.text + field.length ||
            !sm_collector_takes(out[row], shape->options))
            break;
        taken |= 1U << row;
    }
    return (__mmask8)taken;
}

/* Says which sources look like the header's name for them. */
SM_EIGHTFOLD __mmask8 find_header(const char *text, sm_eight_fields sources,
                                  const sm_table_reading *table)
{
    const __mmask8 alike = _mm512_mask_cmpeq_epu64_mask(sources.wanted, sources.lengths,
                                                        sm_eight_of(table->source_name_length));
    if (!alike)
        return 0;
    return _mm512_mask_cmpeq_epu64_mask(
        alike,
        sm_eight_digit_words(sm_eight_words_at(text, sources.starts, alike), sources.lengths),
        sm_eight_digit_words(sm_eight_of(table->source_name_head), sources.lengths));
}

/* Counts the rows, from the first on, whose stops are as the pattern has them. */
SM_EIGHTFOLD size_t count_regular(const stops *found, size_t count, const pattern *rows)
{
    size_t regular = 0;
    for (size_t same = 8 * rows->each; same == 8 * rows->each && regular < count; regular += same) {
        const __m256i bytes = _mm256_loadu_si256((const void *)(found->bytes + regular));
        const uint32_t equal = _mm256_cmpeq_epi8_mask(bytes, rows->bytes) |
                               _mm256_cmpeq_epi8_mask(bytes, rows->other_bytes);
        if (_bzhi_u32(~equal, (unsigned)same))
            same = _tzcnt_u32(~equal);
    }
    return sm_min(regular, count) / rows->each;
}

SM_EIGHTFOLD const char *read_rows(const char *text, const char *limit, size_t most,
                                   const sm_row_shape *shape, pattern rows, const char *origin,
                                   const uint32_t *const *expected, sm_packed_edges *edges)
{
    stops found; /* what is loaded beyond the last is never used */
    const size_t listed = list_stops(text, sm_min((size_t)(limit - text), MOST_BYTES),
                                     shape->delimiter, most * rows.each, &found),
                 count = count_regular(&found, listed, &rows);
    const sm_row_shape own = *shape; /* so that stores to the edges cannot alias it */
    size_t row = 0;
    for (; row < count; row += 8) {
        const uint16_t *starts = found.starts + row * rows.each;
        const size_t edge = edges->count + row;
        const __mmask8 wanted = sm_first_of_eight(count - row);
        if (expected)
            sm_prefetch_entries(expected + 2 * edge, 16);
        __mmask8 taken = read_labels(text, column_of(starts, &rows, 0, wanted), origin, own.first,
                                     own.last_u, rows.takes_texts, edges->u + edge) &
                         read_labels(text, column_of(starts, &rows, 1, wanted), origin, own.first,
                                     own.last_v, rows.takes_texts, edges->v + edge);
        if (own.weighted)
            taken &= read_weights(text, limit, column_of(starts, &rows, 2, wanted), &own,
                                  edges->weight + edge);
        else
            _mm512_storeu_pd(edges->weight + edge, _mm512_set1_pd(1));
        if (rows.takes_texts && sm_lane_may_meet_header(&own))
            taken &= (__mmask8)~find_header(text, column_of(starts, &rows, 0, wanted), own.table);
        if (rows.has_returns) {
            const __m512i between = column_of(starts, &rows, rows.each - 1, wanted).lengths;
            taken &= _mm512_testn_epi64_mask(between, between);
        }
        if (taken != 0xFF) {
            row += _tzcnt_u32(~(unsigned)taken);
            break;
        }
    }
    edges->count += row;
    return text + found.starts[row * rows.each];
}

/* A few rows go first, so that little is listed in vain for a text of another kind. */
SM_VBMI2 static const char *read_avx512(const char *at, const char *limit,
                                        const sm_row_shape *shape, bool takes_texts,
                                        const char *origin, const uint32_t *const *expected,
                                        sm_packed_edges *edges)
{
    const bool has_returns =
        _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(at), _mm512_set1_epi8('\r')) |
        _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(at + CHUNK), _mm512_set1_epi8('\r'));
    const pattern rows = pattern_of(shape, has_returns, takes_texts);
    for (size_t end = sm_min(edges->count + 8, SM_PACKED_EDGES); edges->count < end;
         end = SM_PACKED_EDGES) {
        at = read_rows(at, limit, end - edges->count, shape, rows, origin, expected, edges);
        if (edges->count < end)
            break;
    }
    return at;
}
#endif

const char *sm_read_regular_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                 const char *origin, const uint32_t *const *expected,
                                 sm_packed_edges *edges)
{
#ifdef __x86_64__
    const bool takes_texts = sm_rows_are_labels_alone(shape);
    if (at < limit && (takes_texts || sm_rows_are_numbers_alone(shape)))
        return read_avx512(at, limit, shape, takes_texts, origin, expected, edges);
#endif
    (void)limit, (void)shape, (void)origin, (void)expected, (void)edges;
    return at;
}
