/* The value of the option delimiter: a word for one, or its text with escapes. */
#ifndef SM_BASE_DELIMITER_H
#define SM_BASE_DELIMITER_H

#include "base/error.h"

enum { SM_DELIMITER_SIZE = 16 };

sm_status sm_set_delimiter(char *field, const char *value, sm_error *error);

#endif
