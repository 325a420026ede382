/* Rows of tab-separated text, with labels that read back as they are. */
#ifndef SM_PRINT_PRINTER_H
#define SM_PRINT_PRINTER_H

#include "io/output.h"
#include "source/source.h"

typedef struct sm_printer sm_printer;

/* For free(), or NULL with an SM_SYSTEM error. */
sm_printer *sm_printer_new(sm_output *output, const sm_source *source, sm_error *error);

/* Each adds a field. A row has room for two labels and a few short fields. */
void sm_print_label(sm_printer *printer, uint32_t vertex);
void sm_print_number(sm_printer *printer, double value);
void sm_print_count(sm_printer *printer, sm_uint128 count);
void sm_print_word(sm_printer *printer, const char *word);

/* The first is false if the printer must be flushed before the next row, which the second does. */
bool sm_print_line_end(sm_printer *printer);
sm_status sm_print_end_row(sm_printer *printer, sm_error *error);
sm_status sm_printer_flush(sm_printer *printer, sm_error *error);

/* Fails unless the source has a label for the vertex. */
sm_status sm_require_vertex(const sm_source *source, uint64_t vertex, sm_error *error);

#endif
