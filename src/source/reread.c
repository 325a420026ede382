/* The producer for an edge file that has been read before: its edges alone. */
#include "source/bookmark.h"

#include <stdlib.h>

typedef struct rereading {
    sm_producer producer;
    sm_stored_edges stored;
    sm_source *source;
    bool opened;
    sm_input input;
    sm_reader reader;
    sm_reader_mark mark; /* after the last block given */
} rereading;

static sm_status fail_changed(const rereading *self, sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA, "%s: the input has changed since the first pass",
                   sm_input_name(self->stored.name));
}

static sm_status open_file(rereading *self, sm_error *error)
{
    const sm_stored_edges stored = self->stored;
    sm_reading *reading = &self->source->reading;
    self->opened = true;
    const uint64_t offset = self->mark.link.offset;
    SM_TRY(offset > 0 ? sm_input_open_from(&self->input, stored.name, offset, reading, error)
           : stored.fd < 0
               ? sm_input_open(&self->input, stored.name, reading, error)
               : sm_input_open_descriptor(&self->input, stored.fd, stored.name, reading, error));
    sm_source_share_window(self->source, self->input.window);
    if (stored.info && self->input.file.size != stored.info->bytes)
        return fail_changed(self, error);
    return offset > 0 ? sm_reader_open_at(&self->reader, &self->input, stored.header, stored.labels,
                                          &self->mark, error)
                      : sm_reader_open(&self->reader, &self->input, false, NULL, NULL, error);
}

static sm_status fill(sm_producer *producer, sm_edge_buffer *edges, bool *last, sm_error *error)
{
    rereading *self = (rereading *)producer;
    const sm_file_info *before = self->stored.info;
    if (!self->opened)
        SM_TRY(open_file(self, error));
    (void)edges;
    SM_TRY(sm_reader_next_undecoded(&self->reader, &producer->undecoded, error));
    producer->facts.vertices = self->reader.vertices;
    producer->facts.progress = self->source->reading.bytes;
    *last = self->reader.ended;
    if (!*last)
        self->mark = sm_reader_mark_of(&self->reader);
    if (before && (self->reader.vertices > before->vertices ||
                   (*last && self->reader.info.checksum != before->checksum)))
        return fail_changed(self, error);
    return SM_OK;
}

/* Once it has ended, the mark is still that after the last edges. */
static sm_status save(const sm_producer *producer, sm_parcel *parcel, sm_error *error)
{
    const rereading *self = (const rereading *)producer;
    sm_parcel_put(parcel, &self->mark, sizeof self->mark);
    return sm_parcel_check(parcel, error);
}

static sm_status restore(sm_producer *producer, sm_parcel *parcel, sm_error *error)
{
    rereading *self = (rereading *)producer;
    sm_get_mark(parcel, &self->mark, self->stored.info);
    SM_TRY(sm_parcel_check(parcel, error));
    producer->total -= self->mark.link.offset;
    return SM_OK;
}

static void close_file(sm_producer *producer)
{
    rereading *self = (rereading *)producer;
    sm_reader_close(&self->reader);
    sm_input_close(&self->input);
    free(self);
}

sm_status sm_source_reread(sm_source **source, sm_stored_edges stored, const sm_options *options,
                           sm_error *error)
{
    *source = NULL;
    rereading *self = sm_allocate(sizeof *self, error);
    if (!self || sm_source_new(source, options, error) != SM_OK) {
        free(self);
        return SM_SYSTEM;
    }
    self->producer = (sm_producer){
        fill,         close_file,        .phase = SM_PHASE_READING, .total = stored.bytes,
        .save = save, .restore = restore};
    self->stored = stored;
    self->source = *source;
    self->source->reading.folder = stored.folder;
    (*source)->producer = &self->producer;
    return SM_OK;
}
