/* Tells the format of a text from its start. */
#ifndef SM_IMPORT_GUESS_FORMAT_H
#define SM_IMPORT_GUESS_FORMAT_H

#include "base/options.h"
#include "import/scan/sample.h"

/* Gives SM_FORMAT_AUTO for a table of any kind, and refuses formats that are known and not read.
 * The name may settle what the content cannot. `row` is scratch. */
sm_status sm_guess_format(sm_sample sample, const char *name, sm_row *row, sm_format *format,
                          sm_error *error);

bool sm_is_tsplib(sm_sample sample, sm_row *row);

/* In any case, and under .gz or .zst too. */
bool sm_has_extension(const char *name, const char *extension);

#endif
