/* The fields of a table as labels and numbers, under --missing, --numeric-labels and --decimal. */
#ifndef SM_IMPORT_SCAN_CELLS_H
#define SM_IMPORT_SCAN_CELLS_H

#include "base/options.h"
#include "import/scan/tokenizer.h"
#include "labels/labels.h"

/* No run of digits stops at a digit, so as a decimal mark this admits whole numbers only. */
#define SM_NO_DECIMAL_MARK '0'

/* True if the user has named this text with --missing. */
bool sm_is_missing(const sm_options *options, sm_field field);

/* NA, NULL, \N and their like. */
bool sm_marks_absence(sm_field field);

/* Inf or Infinity, with any sign. */
bool sm_is_infinity(sm_field field);

/* True if --weight-map or --missing names this text, which may then stand among weights. */
bool sm_stands_for_weight(const sm_options *options, sm_field field);

/* With either decimal mark. NaN and infinity count. */
bool sm_is_numeric(sm_field field);

/* The mark that a weight shows beyond doubt, or SM_NO_DECIMAL_MARK. */
char sm_decimal_mark_of(sm_field field, char delimiter);

/* The one spelling of a label that is a number: 42 for 42.0 and 4.2e1. Any other stays as it is.
 * The result may lie in `spelling`. */
enum { SM_SPELLING_SIZE = 64 };
sm_label sm_label_by_value(sm_label label, char spelling[SM_SPELLING_SIZE]);

#endif
