#include "io/file_stream.h"

#include "base/bits.h"
#include "base/memory.h"
#include "io/device.h"
#include "io/engine.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* Enough for O_DIRECT on any common device. One that wants more says EINVAL, and is then read
 * through the cache. */
enum { ALIGNMENT = 4096, MAX_RETRIES = 10000, MAX_CANCELLATIONS = 3, LEAST_TO_HALVE = 1 << 23 };

typedef struct request {
    sm_read read; /* first, so that a collected read is its request */
    struct buffer *buffer;
    size_t done, end; /* positions in the buffer */
    bool direct;
    unsigned retries, cancellations;
} request;

typedef struct buffer {
    char *data;
    uint64_t offset;
    size_t size;
    unsigned pending;
    request requests[SM_MAX_QUEUE_DEPTH];
} buffer;

typedef struct file_stream {
    sm_stream stream;
    const sm_file *file;
    sm_reading *reading;
    sm_engine engine;
    bool direct, started;
    size_t buffer_size, request_size;
    unsigned buffer_count, current;
    uint64_t next_offset;
    uint64_t beyond; /* bytes found after the stated size */
    uint64_t due;    /* under a limit, when the last chunk was */
    sm_region memory;
    buffer buffers[5];
} file_stream;

void sm_reading_init(sm_reading *reading, const sm_options *options, bool on_caller_thread)
{
    *reading =
        (sm_reading){.options = options, .folder = AT_FDCWD, .on_caller_thread = on_caller_thread};
    sm_notes_init(&reading->notes, options->strict == SM_YES);
}

static uint64_t now_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* A direct read starts and ends on a boundary, also after a short read and at the file's end. */
static void issue(file_stream *self, request *wanted)
{
    size_t start = self->direct ? wanted->done / ALIGNMENT * ALIGNMENT : wanted->done;
    size_t end = self->direct ? sm_round_up(wanted->end, ALIGNMENT) : wanted->end;
    wanted->direct = self->direct;
    wanted->read.span = (struct iovec){wanted->buffer->data + start, end - start};
    wanted->read.offset = wanted->buffer->offset + start;
    sm_engine_add(&self->engine, &wanted->read);
}

static void start_filling(file_stream *self, buffer *target)
{
    target->offset = self->next_offset;
    target->size = sm_min(self->buffer_size, self->file->end - target->offset);
    self->next_offset += target->size;
    for (size_t start = 0; start < target->size; start += self->request_size) {
        request *part = &target->requests[target->pending++];
        *part = (request){.buffer = target,
                          .done = start,
                          .end = sm_min(start + self->request_size, target->size)};
        issue(self, part);
    }
    sm_engine_submit(&self->engine);
}

static void use_cache(file_stream *self)
{
    if (self->direct)
        sm_file_set_direct(self->file, false);
    self->direct = false;
    self->reading->used_cache = true;
}

static bool is_transient(int64_t result)
{
    return result == -EINTR || result == -EAGAIN || result == -ECANCELED;
}

static sm_status fail_read(const file_stream *self, uint64_t offset, int number, sm_error *error)
{
    sm_fail_system(error, number, self->file->name, "read");
    sm_error_append(error, " (at byte %" PRIu64 ")", offset);
    return SM_SYSTEM;
}

static sm_status do_without_uring(file_stream *self, int cause, sm_error *error)
{
    sm_reading *reading = self->reading;
    if (reading->options->io == SM_IO_URING) {
        sm_fail_system(error, cause, self->file->name, "use io_uring");
        sm_error_append(error, "; --io pread does without it");
        return SM_SYSTEM;
    }
    char reason[SM_REASON_SIZE];
    reading->uring_failed = true;
    if (!atomic_exchange(&reading->used_pread, true))
        sm_note(&reading->notes, SM_NOTICE_WARNING,
                "io_uring is not available (%s); reading with pread", sm_reason(cause, reason));
    int failure = sm_engine_use_pread(&self->engine);
    return failure ? fail_read(self, self->next_offset, failure, error) : SM_OK;
}

/* io_uring cancels a read each time that it cannot start a thread for it. Each read has its own
 * count, since a caller's thread that ends has all of its reads cancelled, but only once. */
static sm_status count_cancellation(file_stream *self, request *part, sm_error *error)
{
    return self->engine.uring && ++part->cancellations == MAX_CANCELLATIONS
               ? do_without_uring(self, ECANCELED, error)
               : SM_OK;
}

static bool size_changed(const sm_file *file)
{
    struct stat status;
    return fstat(file->fd, &status) == 0 && (uint64_t)status.st_size != file->size;
}

static sm_status settle(file_stream *self, request *part, int64_t result, sm_error *error)
{
    if (result > 0) {
        size_t reached = part->read.offset - part->buffer->offset + (size_t)result;
        if (reached >= part->end) {
            part->buffer->pending--;
            return SM_OK;
        }
        /* Stuck inside one aligned unit, a direct read would repeat itself for ever. */
        if (reached <= part->done)
            use_cache(self);
        part->done = sm_max(part->done, reached);
    } else if (result == 0) {
        return sm_file_fail_changed(self->file, error);
    } else if (result == -EINVAL && part->direct) {
        use_cache(self);
    } else if (!is_transient(result) || ++part->retries == MAX_RETRIES) {
        return fail_read(self, part->read.offset, (int)-result, error);
    } else if (result == -ECANCELED) {
        SM_TRY(count_cancellation(self, part, error));
    }
    issue(self, part);
    return SM_OK;
}

/* Only a read that gives nothing is the end: a FUSE file may state too small a size. Such a file
 * cuts asynchronous reads off at that size, so this is a plain one. */
static sm_status read_beyond_size(file_stream *self, sm_chunk *chunk, sm_error *error)
{
    const uint64_t offset = self->file->size + self->beyond;
    char *data = self->buffers[self->current].data;
    ssize_t count;
    if (self->direct)
        sm_file_set_direct(self->file, false);
    self->direct = false;
    while ((count = pread(self->file->fd, data, self->buffer_size, (off_t)offset)) < 0)
        if (errno != EINTR)
            return fail_read(self, offset, errno, error);
    if (size_changed(self->file))
        return sm_file_fail_changed(self->file, error);
    if (count > 0)
        self->reading->used_pread = self->reading->used_cache = true;
    self->beyond += (uint64_t)count;
    *chunk = (sm_chunk){data, (size_t)count};
    return SM_OK;
}

static sm_status next_of_file(file_stream *self, sm_chunk *chunk, sm_error *error)
{
    const unsigned spared = self->stream.spares_last_chunk;
    if (self->started) {
        start_filling(
            self,
            &self->buffers[(self->current + self->buffer_count - spared) % self->buffer_count]);
        self->current = (self->current + 1) % self->buffer_count;
    } else {
        for (unsigned i = 0; i < self->buffer_count - spared; i++)
            start_filling(self, &self->buffers[i]);
        self->started = true;
    }
    buffer *wanted = &self->buffers[self->current];
    while (wanted->pending > 0) {
        sm_read *read;
        int64_t result;
        int failure = sm_engine_collect(&self->engine, &read, &result);
        if (failure)
            return fail_read(self, wanted->offset, failure, error);
        SM_TRY(settle(self, (request *)read, result, error));
    }
    const size_t lead = self->file->start - sm_min(wanted->offset, self->file->start);
    *chunk = (sm_chunk){wanted->data + lead, wanted->size - lead};
    return wanted->size == 0 && self->file->regular && !self->file->confined
               ? read_beyond_size(self, chunk, error)
               : SM_OK;
}

/* Between the naps of a long wait. */
static sm_status check_wanted(const sm_reading *reading, sm_error *error)
{
    if (reading->abandoned)
        return sm_fail_cancelled(error);
    return reading->on_caller_thread
               ? sm_report_progress(reading->options, SM_PHASE_READING, reading->bytes, 0, error)
               : SM_OK;
}

static sm_status wait_until_readable(file_stream *self, sm_error *error)
{
    struct pollfd wanted = {.fd = self->file->fd, .events = POLLIN};
    for (int ready; (ready = poll(&wanted, 1, 100)) <= 0;) {
        if (ready < 0 && errno != EINTR)
            return fail_read(self, self->next_offset, errno, error);
        SM_TRY(check_wanted(self->reading, error));
    }
    return self->reading->abandoned ? sm_fail_cancelled(error) : SM_OK;
}

/* A pipe is its own second buffer. Reading only when data waits means that no read is ever left
 * hanging on a silent writer. */
static sm_status next_of_pipe(file_stream *self, sm_chunk *chunk, sm_error *error)
{
    request *part = &self->buffers[0].requests[0];
    sm_read *read = &part->read;
    int64_t result;
    part->cancellations = 0;
    do {
        SM_TRY(wait_until_readable(self, error));
        *read = (sm_read){.span = {self->memory.data, self->buffer_size}, .offset = SM_NO_OFFSET};
        sm_engine_add(&self->engine, read);
        int failure = sm_engine_collect(&self->engine, &read, &result);
        if (failure)
            return fail_read(self, self->next_offset, failure, error);
        if (result == -ECANCELED)
            SM_TRY(count_cancellation(self, part, error));
    } while (is_transient(result));
    if (result < 0)
        return fail_read(self, self->next_offset, (int)-result, error);
    self->next_offset += (uint64_t)result;
    *chunk = (sm_chunk){self->memory.data, (size_t)result};
    return SM_OK;
}

/* As a disk of that speed would, which reads one chunk ahead. */
static sm_status keep_to_limit(file_stream *self, size_t bytes, sm_error *error)
{
    enum { LONGEST_NAP = 100000000 };
    sm_reading *reading = self->reading;
    uint64_t now = now_nanoseconds();
    self->due = sm_max(self->due + bytes * 1000000000 / reading->options->read_limit, now);
    for (; now < self->due; now = now_nanoseconds()) {
        nanosleep(&(struct timespec){0, (long)sm_min(self->due - now, LONGEST_NAP)}, NULL);
        SM_TRY(check_wanted(reading, error));
    }
    return SM_OK;
}

static sm_status next(sm_stream *stream, sm_chunk *chunk, sm_error *error)
{
    file_stream *self = (file_stream *)stream;
    uint64_t start = now_nanoseconds();
    SM_TRY((self->file->seekable ? next_of_file : next_of_pipe)(self, chunk, error));
    if (self->reading->options->read_limit)
        SM_TRY(keep_to_limit(self, chunk->size, error));
    self->reading->wait_nanoseconds += now_nanoseconds() - start;
    self->reading->bytes += chunk->size;
    return SM_OK;
}

static void close_stream(sm_stream *stream)
{
    file_stream *self = (file_stream *)stream;
    if (!sm_engine_close(&self->engine))
        return; /* a leak is better than memory that the kernel may still write to */
    sm_region_free(&self->memory);
    free(self);
}

/* Flash is fastest with many requests at once. A hard disk wants few and long ones, which it
 * cannot be tempted to reorder. */
static void choose_sizes(file_stream *self, sm_medium medium)
{
    const sm_options *options = self->reading->options;
    size_t depth = options->queue_depth           ? options->queue_depth
                   : medium == SM_MEDIUM_ROTATING ? 2
                                                  : 8;
    const bool middling = !options->buffer_size && medium != SM_MEDIUM_ROTATING &&
                          self->file->end - self->next_offset < SM_MIDDLING_FILE;
    size_t size = options->buffer_size ? options->buffer_size : (middling ? 2 : 8) * SM_MIB;
    size = sm_min(size,
                  self->file->seekable ? sm_max(self->file->end - self->next_offset, 1) : SM_MIB);
    self->buffer_size = sm_round_up(size, ALIGNMENT);
    self->request_size = sm_round_up((self->buffer_size + depth - 1) / depth, ALIGNMENT);
    self->buffer_count = self->file->seekable ? (unsigned)options->buffers : 1;
    /* A device serves both buffers at once, so they land together, and it would then rest while a
     * team empties the first. Halves go back to it sooner, and a fifth lets the team go on from one
     * to the next without a halt. */
    if (self->buffer_count == 2 && sm_team_size(self->reading->team) > 1 &&
        self->buffer_size >= (middling ? 2 * SM_MIB : LEAST_TO_HALVE) &&
        self->buffer_size % (2 * self->request_size) == 0) {
        self->buffer_size /= 2;
        self->buffer_count = 5;
        self->stream.spares_last_chunk = true;
    }
}

static sm_status choose_engine(file_stream *self, sm_error *error)
{
    sm_reading *reading = self->reading;
    /* A file that states no size may cut asynchronous reads off at once. */
    const bool plain = reading->options->io == SM_IO_PREAD || reading->uring_failed ||
                       (self->file->regular && !self->file->seekable);
    int refusal = plain ? 0 : sm_engine_use_uring(&self->engine, 2 * SM_MAX_QUEUE_DEPTH);
    if (!self->file->seekable && !sm_engine_reads_in_sequence(&self->engine))
        sm_engine_close(&self->engine);
    if (refusal)
        return do_without_uring(self, refusal, error);
    if (!self->engine.uring)
        reading->used_pread = true;
    return SM_OK;
}

static sm_status prepare(file_stream *self, sm_error *error)
{
    const sm_file *file = self->file;
    sm_medium medium = file->seekable ? sm_medium_of(file->fd) : SM_MEDIUM_UNKNOWN;
    self->next_offset = file->start / ALIGNMENT * ALIGNMENT;
    choose_sizes(self, medium);
    SM_TRY(sm_region_map(&self->memory, self->buffer_count * self->buffer_size, "read buffers",
                         error));
    if (self->stream.spares_last_chunk && file->end - self->next_offset >= self->memory.size)
        sm_region_populate(&self->memory, self->reading->team);
    for (unsigned i = 0; i < self->buffer_count; i++)
        self->buffers[i].data = (char *)self->memory.data + i * self->buffer_size;
    self->direct = file->seekable && self->reading->options->direct == SM_YES &&
                   sm_file_set_direct(file, true);
    /* tmpfs accepts O_DIRECT and is the cache all the same. */
    if (!self->direct || medium == SM_MEDIUM_MEMORY) {
        use_cache(self);
        posix_fadvise(file->fd, 0, 0, POSIX_FADV_SEQUENTIAL);
    }
    SM_TRY(choose_engine(self, error));
    /* Else the whole team would wait while the submitting thread copies from the cache. */
    self->engine.offloads = !self->direct && file->seekable && medium != SM_MEDIUM_ROTATING &&
                            sm_team_size(self->reading->team) > 1 &&
                            sm_engine_reads_in_sequence(&self->engine);
    return SM_OK;
}

sm_status sm_file_stream_open(sm_stream **stream, const sm_file *file, sm_reading *reading,
                              sm_error *error)
{
    file_stream *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->stream = (sm_stream){next, .close = close_stream};
    self->file = file;
    self->reading = reading;
    self->due = now_nanoseconds();
    sm_engine_init(&self->engine, file->fd);
    sm_status status = prepare(self, error);
    if (status == SM_OK)
        *stream = &self->stream;
    else
        close_stream(&self->stream);
    return status;
}
