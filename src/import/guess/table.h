/* The one place that turns the sample of a table into a reading and its doubts. It does no I/O.
 *
 * The default is what position and known names give. The table's own evidence, names and values,
 * then decides:
 *
 *   it supports one reading                          that reading, and no doubt
 *   it contradicts the default and settles no other  a refusal, with the options to add
 *   it allows the default and a likely other         the default, and a doubt with the other's
 * options
 *
 * An option that settles a question ends its doubt. */
#ifndef SM_IMPORT_GUESS_TABLE_H
#define SM_IMPORT_GUESS_TABLE_H

#include "base/notes.h"
#include "import/guess/names.h"
#include "import/guess/survey.h"
#include "import/scan/preamble.h"

typedef struct sm_columns {
    size_t ends[2], weight; /* the weight may be SM_NO_COLUMN */
    size_t least, most;     /* a row has at least so many fields, and at most so many filled */
} sm_columns;

/* A header, for the later parts that lack one. All zeros is none. */
typedef struct sm_known_header {
    size_t width; /* of the rows */
    uint64_t hash;
    sm_columns columns;
    char description[400];
} sm_known_header;

typedef struct sm_table_evidence {
    const char *name;
    sm_sample sample; /* from the end of the preamble */
    const sm_preamble *preamble;
    const sm_known_header *earlier; /* of an earlier part */
    const sm_options *options;
} sm_table_evidence;

/* Whether the names of two columns of whole numbers say that those count different things. */
typedef enum sm_id_kinds { SM_ONE_KIND, SM_PERHAPS_TWO_KINDS, SM_TWO_KINDS } sm_id_kinds;

typedef struct sm_table_reading {
    sm_survey survey;
    bool is_matrix;      /* then nothing below applies */
    sm_sample data;      /* from the first row of values */
    uint64_t first_line; /* of the row that the others must agree with */
    bool has_header;     /* in a row, a comment or an earlier part */
    uint64_t hash_of_end_names;
    uint64_t source_name_length, source_name_head; /* the second: up to eight of its bytes */
    sm_known_header header;
    sm_columns columns;
    size_t width;           /* of the first row of values; 0 without one */
    char point;             /* the decimal mark, or SM_NO_DECIMAL_MARK so far */
    const char *key;        /* of the weight, if its column holds dictionaries */
    sm_choice weighted;     /* SM_AUTO if there are no rows to tell */
    bool starts_with_words; /* the first row of values has no number */
    bool names_costs;       /* the weights do */
    char description[512];

    char doubts[3][SM_WARNING_SIZE - 256];
    size_t doubt_count;
    /* For doubts that only the whole table settles. */
    uint64_t possible_counts[2]; /* of the rows after the first, which would then be a count line */
    sm_id_kinds id_kinds;
    char end_names[200];
} sm_table_reading;

sm_status sm_guess_table(const sm_table_evidence *evidence, sm_table_reading *reading,
                         sm_error *error);

static inline uint64_t sm_hash_of_ends(sm_field source, sm_field target)
{
    return sm_field_hash(source) * 31 + sm_field_hash(target);
}

#endif
