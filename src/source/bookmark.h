/* How far a source of edge files has come, so that another process can go on from there without
 * reading anything twice. docs/checkpoint-format.md specifies what is saved. */
#ifndef SM_SOURCE_BOOKMARK_H
#define SM_SOURCE_BOOKMARK_H

#include "source/source.h"

/* Looks at both ends of each part, and refuses what could not be resumed. The ends last as long as
 * the source, which has not started. From now on it checks that it reads those very files, and it
 * can be saved after it is cancelled. */
sm_status sm_source_identify(sm_source *source, const sm_edge_file_ends **ends, size_t *count,
                             sm_error *error);

/* Of such a source or a repeat of it, while it pauses or once it has ended or been cancelled. */
sm_status sm_source_save(const sm_source *source, sm_parcel *parcel, sm_error *error);

/* Before it has started. */
sm_status sm_source_restore(sm_source *source, sm_parcel *parcel, sm_error *error);

/* For producers. */
void sm_get_mark(sm_parcel *parcel, sm_reader_mark *mark, const sm_file_info *info);
sm_status sm_files_save(const sm_producer *producer, sm_parcel *parcel, sm_error *error);
sm_status sm_files_restore(sm_producer *producer, sm_parcel *parcel, sm_error *error);

#endif
