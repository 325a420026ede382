/* Reads a text's usual rows on all threads, with the result of reading them in turn.
 *
 * The bytes in view are cut into pieces at line ends. Each piece goes through the fast lanes, and
 * its labels are looked up, while the index stands still. That leaves runs of rows, with the lines
 * that the lanes refused in between. A run counts only once the reader has come exactly to its
 * start, so a cut inside a quoted field does no harm; its new labels are numbered then, in order.
 */
#ifndef SM_IMPORT_FORMATS_PIECES_H
#define SM_IMPORT_FORMATS_PIECES_H

#include "import/formats/importer.h"
#include "import/formats/row_shape.h"

/* Collects the run of rows that starts here, and says how many it has: none if the next row is for
 * the tokenizer. */
sm_status sm_read_run(sm_importer *importer, sm_row_shape *shape, size_t *rows, sm_error *error);

#endif
