#include "source/replay.h"

#include "io/output.h"
#include "io/scratch.h"

#include <stdlib.h>
#include <unistd.h>

void sm_replay_init(sm_replay *replay, sm_source *source, const char *folder)
{
    *replay = (sm_replay){.source = source, .folder = folder, .spool = -1};
}

static void end_writing(sm_replay *replay)
{
    sm_writer_close(replay->writer);
    sm_output_close(replay->output);
    replay->writer = NULL;
    replay->output = NULL;
}

void sm_replay_free(sm_replay *replay)
{
    sm_replay_close(replay);
    end_writing(replay);
    if (replay->spool >= 0)
        close(replay->spool);
    free(replay->name);
}

static sm_status advise(sm_status status, sm_error *error)
{
    if (status == SM_SYSTEM)
        sm_error_append(error, "; --scratch names another folder");
    return status;
}

static sm_status begin_writing(sm_replay *replay, sm_error *error)
{
    const sm_source *source = replay->source;
    SM_TRY(sm_scratch_open(replay->folder, &replay->spool, &replay->name, error));
    SM_TRY(sm_output_open_descriptor(&replay->output, replay->spool, replay->name, error));
    return sm_writer_open(&replay->writer, replay->output, source->facts.header, &source->labels,
                          SM_MAX_BLOCK_EDGES, source->options.simd, &replay->source->team, error);
}

sm_status sm_replay_record(sm_replay *replay, const sm_batch *batch, sm_error *error)
{
    if (replay->source->facts.repeatable)
        return SM_OK;
    if (replay->spool < 0)
        SM_TRY(advise(begin_writing(replay, error), error));
    return advise(sm_writer_add(replay->writer, batch, error), error);
}

sm_status sm_replay_open(sm_replay *replay, sm_error *error)
{
    const sm_source *source = replay->source;
    sm_options options = source->options;
    sm_source **again = &replay->again;
    if (source->reading.used_pread) /* no need to be refused io_uring, and to say so, again */
        options.io = SM_IO_PREAD;
    if (source->facts.repeatable) {
        SM_TRY(source->producer->repeat(source->producer, &options, again, error));
        (*again)->is_resumable = source->is_resumable;
        return SM_OK;
    }
    if (replay->writer) {
        SM_TRY(advise(sm_writer_finish(replay->writer, source->facts.vertices, error), error));
        SM_TRY(advise(sm_output_seal(replay->output, error), error));
        end_writing(replay);
    }
    return sm_source_reread(again,
                            (sm_stored_edges){replay->name, replay->spool, AT_FDCWD,
                                              (uint64_t)lseek(replay->spool, 0, SEEK_CUR),
                                              .info = NULL},
                            &options, error);
}

void sm_replay_close(sm_replay *replay)
{
    sm_source *again = replay->again;
    if (!again)
        return;
    sm_reading *total = &replay->source->reading;
    replay->source->bytes_reread += sm_source_get(again, SM_SOURCE_BYTES_READ);
    total->wait_nanoseconds += again->reading.wait_nanoseconds;
    total->used_pread = total->used_pread || again->reading.used_pread;
    total->used_cache = total->used_cache || again->reading.used_cache;
    sm_source_close(again);
    replay->again = NULL;
}
