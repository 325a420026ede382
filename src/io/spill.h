/* A scratch file that is written once, from front to back, and then read in any order through the
 * engine. Neither fills the page cache. */
#ifndef SM_IO_SPILL_H
#define SM_IO_SPILL_H

#include "base/options.h"

/* Sizes, offsets and the addresses read to are multiples of this. */
enum { SM_SPILL_UNIT = 4096 };

typedef struct sm_spill sm_spill;

/* In the options' folder for scratch. They must outlive it. */
sm_status sm_spill_open(sm_spill **result, const sm_options *options, sm_error *error);

/* Waits for the reads under way. False if that failed: their memory must then never be freed. */
bool sm_spill_close(sm_spill *spill);

const char *sm_spill_name(const sm_spill *spill);
bool sm_spill_is_in_memory(const sm_spill *spill);

sm_status sm_spill_append(sm_spill *spill, const void *data, size_t size, uint64_t *offset,
                          sm_error *error);
sm_status sm_spill_end_writing(sm_spill *spill, sm_error *error);

/* Starts a read. Its memory belongs to the file until a wait has succeeded, or it is closed. */
sm_status sm_spill_request(sm_spill *spill, void *out, size_t size, uint64_t offset,
                           sm_error *error);
sm_status sm_spill_wait(sm_spill *spill, sm_error *error);

#endif
