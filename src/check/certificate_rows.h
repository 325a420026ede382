/* What the readers of a certificate's parts share. Each call is about the current row. */
#ifndef SM_CHECK_CERTIFICATE_ROWS_H
#define SM_CHECK_CERTIFICATE_ROWS_H

#include "check/certificate.h"

static inline bool sm_row_is(const sm_text *text, const char *word, size_t fields)
{
    return sm_field_is(text->row.fields[0], word) && text->row.count == fields;
}

sm_status sm_row_count(const sm_text *text, size_t column, const char *what, uint64_t most,
                       uint64_t *count, sm_error *error);
sm_status sm_row_label(sm_certificate *certificate, size_t column, bool right, uint32_t *place,
                       sm_error *error);
sm_status sm_row_side(const sm_certificate *certificate, size_t column, bool *right,
                      sm_error *error);
sm_status sm_row_fail_twice(const sm_text *text, size_t column, uint64_t line, sm_error *error);

static inline uint64_t sm_capacity_at(const sm_certificate *certificate, uint32_t place)
{
    const sm_labels *labels = &certificate->listing.labels;
    return sm_certified_capacity(certificate, sm_labels_get(labels, place),
                                 sm_labels_on_right(labels, place));
}

/* A row between the capacities and the first dual. */
sm_status sm_read_rule_row(sm_certificate *certificate, sm_error *error);

/* The row `unit`, and those after it up to `bound`. */
sm_status sm_begin_dual(sm_certificate *certificate, sm_error *error);
sm_status sm_read_dual_row(sm_certificate *certificate, sm_error *error);

#endif
