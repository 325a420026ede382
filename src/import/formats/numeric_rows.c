/* The fast lane for rows of plain numbers. */
#include "import/formats/lane_fields.h"

static inline const char *read_delimiter(const char *at, const char *limit, char delimiter)
{
    if (!at || at >= limit)
        return NULL;
    if (delimiter != SM_WHITESPACE)
        return *at == delimiter ? at + 1 : NULL;
    if (!sm_is_blank(*at))
        return NULL;
    return at[1] > ' ' ? at + 1 : sm_lane_blanks(at, limit);
}

/* A column that is not used: printable ASCII from + to z, which leaves out quotes, comment marks
 * and braces. */
static inline const char *skip_column(const char *at, const char *limit, char delimiter)
{
    const char *start = at;
    while (at && at < limit && *at >= '+' && *at <= 'z' && *at != delimiter)
        at++;
    return at == start ? NULL : at;
}

static inline const char *read_row(const char *at, const char *limit, sm_row_shape shape,
                                   sm_packed_edges *edges, size_t i)
{
    const char delimiter = shape.delimiter;
    if (shape.prefix)
        at = *at == shape.prefix ? read_delimiter(at + 1, limit, delimiter) : NULL;
    else if (*at == ' ')
        at = delimiter == SM_WHITESPACE ? sm_lane_blanks(at, limit) : NULL;
    for (size_t column = 0; column < shape.before; column++)
        at = read_delimiter(skip_column(at, limit, delimiter), limit, delimiter);
    if (!at)
        return NULL;
    at = read_delimiter(sm_lane_vertex(at, shape.first, shape.last_u, &edges->u[i]), limit,
                        delimiter);
    if (!at)
        return NULL;
    at = sm_lane_vertex(at, shape.first, shape.last_v, &edges->v[i]);
    edges->weight[i] = 1;
    if (shape.weighted && (at = read_delimiter(at, limit, delimiter)))
        at = sm_lane_weight(at, limit, shape.point, shape.may_round, &edges->weight[i]);
    for (size_t column = 0; at && column < shape.after; column++)
        at = skip_column(read_delimiter(at, limit, delimiter), limit, delimiter);
    return sm_lane_line_end(at, limit, delimiter);
}

const char *sm_read_numeric_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                 const sm_label_index *index, sm_packed_edges *edges)
{
    const sm_row_shape own = *shape; /* so that stores to the edges cannot alias it */
    for (size_t count = edges->count; count < SM_PACKED_EDGES && at < limit;
         edges->count = ++count) {
        const char *next = read_row(at, limit, own, edges, count);
        if (!next || !sm_collector_takes(edges->weight[count], own.options))
            break;
        sm_label_index_expect(index, edges->u[count], false);
        sm_label_index_expect(index, edges->v[count], true);
        sm_prefetch(at + 1024);
        at = next;
    }
    return at;
}
