/* Writes an edge file from front to back, so a pipe will do. The bytes depend only on the edges,
 * their labels and the block size. */
#ifndef SM_EDGEFILE_WRITER_H
#define SM_EDGEFILE_WRITER_H

#include "base/cpu.h"
#include "base/team.h"
#include "edgefile/layout.h"
#include "labels/labels.h"

#include <shadowmatch/output.h>

typedef struct sm_writer sm_writer;

/* Refuses a terminal. */
sm_status sm_writer_admit(const sm_output *output, sm_error *error);

/* `labels` holds every vertex by the time an edge of it is added. A numbered file ignores it. The
 * team encodes the blocks, and must outlive the writer. */
sm_status sm_writer_open(sm_writer **result, sm_output *output, sm_file_header header,
                         const sm_labels *labels, size_t block_edges, sm_simd simd, sm_team *team,
                         sm_error *error);
sm_status sm_writer_add(sm_writer *writer, const sm_batch *batch, sm_error *error);
sm_status sm_writer_finish(sm_writer *writer, uint64_t vertices, sm_error *error);
void sm_writer_close(sm_writer *writer);

#endif
