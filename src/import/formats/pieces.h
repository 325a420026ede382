/* Reads a text's usual rows on all threads, with the result of reading them in turn.
 *
 * The bytes in view are cut into pieces at line ends, which the team reads into runs of rows. A run
 * counts only once the reader has come exactly to its start, so a cut inside a quoted field does no
 * harm; its new labels are numbered then, in order. Later pieces are still being read meanwhile,
 * unless that takes more than filling in the index's arrays, or the tokenizer is needed. */
#ifndef SM_IMPORT_FORMATS_PIECES_H
#define SM_IMPORT_FORMATS_PIECES_H

#include "import/formats/importer.h"
#include "import/formats/row_shape.h"

/* Collects the run of rows that starts here, and says how many it has: none if the next row is for
 * the tokenizer. Only then may the caller move the window or add labels. */
sm_status sm_read_run(sm_importer *importer, sm_row_shape *shape, size_t *rows, sm_error *error);

/* Waits for those that are being read. */
void sm_pieces_free(sm_importer *importer);

#endif
