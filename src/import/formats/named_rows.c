/* The fast lane for the rows of a table with any labels, quoted or not, in any columns. */
#include "import/formats/lane_fields.h"

#ifdef __x86_64__
#include <emmintrin.h>
#endif

/* The first `wanted` or control character, or a position from `limit` on. */
static inline const char *find_stop(const char *at, const char *limit, char wanted)
{
#ifdef __x86_64__
    for (; at < limit; at += sizeof(__m128i)) {
        const __m128i bytes = _mm_loadu_si128((const void *)at);
        const __m128i controls = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(' ' - 1)), bytes);
        const int stops =
            _mm_movemask_epi8(_mm_or_si128(controls, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(wanted))));
        if (stops)
            return at + __builtin_ctz((unsigned)stops);
    }
#else
    while (at < limit && *at != wanted && (unsigned char)*at >= ' ')
        at++;
#endif
    return at;
}

/* True if the tokenizer might see a comment, a byte-order mark or a dictionary here. */
static inline bool has_meaning(const char *at, size_t column, const sm_dialect *dialect)
{
    if (*at == '#' || *at == '%')
        return dialect->comments && column != 1;
    return column == 0 ? memcmp(at, SM_UTF8_BOM, 3) == 0 : *at == '{' && column > 1;
}

/* A field with padding or quotes, or that starts oddly. */
static const char *read_odd_field(const char *at, const char *limit, size_t column,
                                  const sm_dialect *dialect, sm_field *field)
{
    while (at < limit && (*at == ' ' || (*at == '\t' && dialect->delimiter != '\t')))
        at++;
    if (at >= limit || has_meaning(at, column, dialect))
        return NULL;
    const bool quoted = *at == '"' && !dialect->literal_quotes;
    const char *start = at + quoted,
               *stop = find_stop(start, limit, (char)(quoted ? '"' : dialect->delimiter)),
               *end = stop;
    if (stop >= limit ||
        (quoted ? *stop != '"' : stop == start && dialect->delimiter == SM_WHITESPACE))
        return NULL;
    while (!quoted && end > start && end[-1] == ' ')
        end--;
    *field = (sm_field){.text = start, .length = (size_t)(end - start)};
    return stop + quoted;
}

/* Returns the position of what ends the field, or NULL. */
SM_ALWAYS_INLINE const char *read_field(const char *at, const char *limit, size_t column,
                                        const sm_dialect *dialect, sm_field *field)
{
    const char *stop = find_stop(at, limit, dialect->delimiter);
    if (stop >= limit || stop == at || !sm_lane_field_is_bare(at, stop)) {
        const sm_dialect copy = *dialect; /* so that the caller's may stay in registers */
        sm_field odd = {.text = at};
        stop = read_odd_field(at, limit, column, &copy, &odd);
        *field = odd;
        return stop;
    }
    *field = (sm_field){.text = at, .length = (size_t)(stop - at)};
    return stop;
}

/* What a row needs of the table, where no store to the edges can alias it. */
typedef struct layout {
    sm_dialect dialect;
    size_t width, source, target, weight;
} layout;

typedef struct cells {
    sm_field source, target, weight;
} cells;

SM_ALWAYS_INLINE const char *read_cells(const char *at, const char *limit, const layout *columns,
                                        cells *row)
{
    const char delimiter = columns->dialect.delimiter;
#pragma GCC unroll 3
    for (size_t column = 0; column < columns->width; column++, at++) {
        sm_field field;
        at = read_field(at, limit, column, &columns->dialect, &field);
        if (!at)
            return NULL;
        if (column == columns->source)
            row->source = field;
        else if (column == columns->target)
            row->target = field;
        else if (column == columns->weight)
            row->weight = field;
        if (column + 1 == columns->width)
            return sm_lane_line_end(at, limit, delimiter);
        if (*at != delimiter && (*at != '\t' || delimiter != SM_WHITESPACE))
            return NULL;
    }
    return NULL;
}

/* What only some tables and options have to ask. */
static bool needs_the_tokenizer(cells row, const sm_row_shape *shape, uint64_t packed_ends)
{
    const sm_options *options = shape->options;
    const bool weighted = shape->table->columns.weight != SM_NO_COLUMN;
    return (sm_respells_labels(options) && packed_ends & SM_LABEL_IS_TEXT) ||
           sm_is_missing(options, row.source) || sm_is_missing(options, row.target) ||
           (weighted ? sm_is_missing(options, row.weight)
                     : shape->table->has_header && sm_hash_of_ends(row.source, row.target) ==
                                                       shape->table->hash_of_end_names);
}

SM_ALWAYS_INLINE const char *read_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                       layout columns, const char *origin, sm_packed_edges *edges)
{
    const sm_options *options = shape->options;
    const bool weighted = columns.weight != SM_NO_COLUMN,
               wary = sm_lane_minds_words(shape) || sm_lane_may_meet_header(shape);
    const char point = shape->point;
    size_t count = edges->count;
    for (; count < SM_PACKED_EDGES && at < limit; count++) {
        cells row = {{.text = at}, {.text = at}, {.text = at}};
        double weight = 1;
        const char *next = read_cells(at, limit, &columns, &row);
        if (!next || !sm_lane_label(row.source, origin, &edges->u[count]) ||
            !sm_lane_label(row.target, origin, &edges->v[count]) ||
            (weighted && (sm_lane_weight(row.weight.text, limit, point, shape->may_round,
                                         &weight) != row.weight.text + row.weight.length ||
                          !sm_collector_takes(weight, options))) ||
            (wary && needs_the_tokenizer(row, shape, edges->u[count] | edges->v[count])))
            break;
        edges->weight[count] = weight;
        sm_prefetch(at + 1024);
        at = next;
    }
    edges->count = count;
    return at;
}

/* The usual columns get a loop of their own, without the tests for which is which. */
const char *sm_read_named_rows(const char *at, const char *limit, const sm_row_shape *shape,
                               const char *origin, sm_packed_edges *edges)
{
    const sm_table_reading *table = shape->table;
    const layout columns = {table->survey.dialect, table->width, table->columns.ends[0],
                            table->columns.ends[1], table->columns.weight};
    if (columns.width == 3 && columns.source == 0 && columns.target == 1 && columns.weight == 2)
        return read_rows(at, limit, shape, (layout){columns.dialect, 3, 0, 1, 2}, origin, edges);
    return read_rows(at, limit, shape, columns, origin, edges);
}
