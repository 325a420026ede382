/* Edge lists, CSV and TSV: one edge a row, under perhaps a title and a header. table.c has the
 * reading guessed, and table_rows.c reads by it. */
#ifndef SM_IMPORT_FORMATS_TABLE_H
#define SM_IMPORT_FORMATS_TABLE_H

#include "import/formats/pieces.h"

typedef struct sm_table {
    sm_preamble preamble;
    sm_table_reading reading;
    sm_row_shape shape;
    uint64_t rows, rows_before_footer;
    bool doubted_quotes;
    uint32_t earlier_vertices; /* those of the parts before */
} sm_table;

sm_status sm_table_read_rows(sm_importer *importer, sm_error *error);

#endif
