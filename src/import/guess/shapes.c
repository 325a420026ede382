#include "import/guess/shapes.h"

#include "base/bits.h"
#include "import/scan/cells.h"
#include "import/scan/networkx.h"

enum { MASKED_COLUMNS = 64 };

/* A row with a stray quote still tells of its delimiter, if that gives it the look of an edge. The
 * reader then says what is wrong with it. */
static bool next_row(const sm_shapes *shapes, sm_sample *sample)
{
    sm_row *row = shapes->row;
    sm_dialect unquoted = shapes->dialect;
    unquoted.literal_quotes = true;
    if (sm_sample_next_in_table(sample, shapes->dialect, !shapes->dump, row))
        return true;
    if (unquoted.delimiter == SM_WHITESPACE || !sm_sample_next(sample, unquoted, row))
        return false;
    return row->count > 2
               ? sm_is_numeric(row->fields[row->count - 1])
               : row->count == 2 && unquoted.delimiter == '\t' && !sm_is_numeric(row->fields[1]);
}

void sm_measure_shapes(sm_shapes *shapes, sm_sample sample)
{
    const sm_row *row = shapes->row;
    shapes->count = 0;
    for (sm_sample start = sample; shapes->count < SM_SHAPED_ROWS && next_row(shapes, &sample);
         start = sample) {
        sm_shape *next = &shapes->rows[shapes->count++];
        *next = (sm_shape){start,
                           row->count,
                           row->filled,
                           .all_numeric = true,
                           .first_empty = row->fields[0].length == 0,
                           .second_empty = row->count > 1 && row->fields[1].length == 0,
                           .first_quoted = row->fields[0].quoted};
        for (size_t i = 0; i < sm_min(row->filled, MASKED_COLUMNS); i++) {
            sm_field field = row->fields[i];
            bool numeric =
                sm_is_numeric(field) || (i >= 2 && (sm_is_dictionary(field) ||
                                                    sm_stands_for_weight(shapes->options, field)));
            next->numeric |= (uint64_t)numeric << i;
            next->all_numeric &= numeric;
            next->comma_in_ends |= i < 2 && !field.quoted && memchr(field.text, ',', field.length);
        }
    }
}

const sm_row *sm_split_again(const sm_shapes *shapes, size_t index)
{
    sm_sample start = shapes->rows[index].start;
    next_row(shapes, &start);
    return shapes->row;
}
