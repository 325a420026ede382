/* Describing and verifying an edge file. The caller's thread walks the blocks, and leaves those of
 * edges to the team. */
#include "base/edge_pool.h"
#include "check/result_check.h"
#include "edgefile/reader.h"

#include <stdlib.h>

/* More than a read buffer holds of full blocks. */
enum { MOST_SLOTS = 16 };

/* A block of edges, or a fault that came in its place. */
typedef struct slot {
    sm_undecoded undecoded;
    bool follows_damage; /* then its vertices may be unknown */
    sm_job job;
    sm_error fault;
} slot;

typedef struct inspection {
    const sm_options *options;
    bool verifying;
    uint64_t faults;
    sm_error fault;
    sm_reading reading;
    sm_input input;
    sm_reader reader;
    sm_result_check checks;
    sm_team team;
    slot slots[MOST_SLOTS]; /* a ring */
    size_t slot_count;
    sm_edge_pool buffers;
} inspection;

static void settle(void *context, uint64_t offset)
{
    inspection *self = context;
    for (size_t i = 0; i < self->slot_count; i++)
        if (self->slots[i].job.count > 0 && self->slots[i].undecoded.block.offset < offset)
            sm_team_join(&self->team, &self->slots[i].job);
}

static sm_status see_label(void *context, sm_label label, bool right, sm_error *error)
{
    inspection *self = context;
    if (!self->verifying)
        return SM_OK;
    if (sm_result_check_must_grow(&self->checks))
        settle(self, UINT64_MAX);
    return sm_result_check_see_label(&self->checks, label, right, error);
}

static void see_edges(void *context, size_t index)
{
    inspection *self = context;
    slot *own = &self->slots[index];
    sm_edge_buffer *buffer = sm_edge_pool_borrow(&self->buffers);
    own->fault.status = sm_decode(&own->undecoded, buffer, &own->fault);
    const sm_batch edges = sm_batch_of(buffer);
    if (!own->follows_damage)
        sm_result_check_see_edges(&self->checks, &edges, own->undecoded.block.header.first_edge);
    sm_edge_pool_return(&self->buffers, &buffer);
}

/* Verification lists damage and goes on; anything else stops it. */
static bool is_tolerated(const inspection *self, sm_status status)
{
    return status == SM_OK ||
           (status == SM_BAD_DATA && self->verifying && !self->input.window->failed);
}

static void list_fault(inspection *self, const sm_error *fault)
{
    self->faults++;
    sm_notify(self->options, SM_NOTICE_DAMAGE, fault->message);
}

/* Slots are retired in the order of the file. */
static sm_status retire(inspection *self, slot *oldest, sm_error *error)
{
    sm_team_join(&self->team, &oldest->job);
    if (oldest->fault.status != SM_OK && !self->verifying)
        return sm_fail_as(error, &oldest->fault);
    if (oldest->fault.status != SM_OK)
        list_fault(self, &oldest->fault);
    oldest->fault.status = SM_OK;
    return SM_OK;
}

static sm_status fill(inspection *self, size_t index, sm_error *error)
{
    slot *next = &self->slots[index];
    const sm_status status = sm_reader_next_undecoded(&self->reader, &next->undecoded, error);
    if (!is_tolerated(self, status))
        return status;
    if (status != SM_OK) {
        next->fault = *error;
    } else {
        next->follows_damage = self->reader.damaged;
        next->job = (sm_job){see_edges, self, index, .count = 1};
        sm_team_post(&self->team, &next->job);
    }
    return sm_report_progress(self->options, SM_PHASE_READING, self->reading.bytes,
                              self->input.file.size, error);
}

static sm_status read_to_end(inspection *self, sm_error *error)
{
    const bool small = self->input.has_tail && self->input.file.size < SM_MIB;
    const size_t count =
        self->team.size > 1 && !small ? sm_min(self->team.size + 2, MOST_SLOTS) : 1;
    SM_TRY(sm_edge_pool_init(&self->buffers, sm_min(count, self->team.size), error));
    self->slot_count = count;
    self->input.window->before_reuse = settle;
    self->input.window->context = self;
    sm_status status = SM_OK;
    size_t at = 0;
    for (; status == SM_OK && !self->reader.ended; at++) {
        SM_TRY(retire(self, &self->slots[at % count], error));
        status = fill(self, at % count, error);
    }
    for (size_t i = 0; i < count; i++)
        SM_TRY(retire(self, &self->slots[(at + i) % count], error));
    return status;
}

/* Every error passes through `fault`, so that damage is reported to a caller without one too. */
static sm_status inspect(inspection *self, const char *path, sm_proof *proof)
{
    sm_error *error = &self->fault;
    sm_reader *reader = &self->reader;
    SM_TRY(sm_input_open(&self->input, path, &self->reading, error));
    sm_notes_deliver(&self->reading.notes, self->options);
    const sm_status status =
        sm_reader_open(reader, &self->input, self->verifying, see_label, self, error);
    if (status != SM_OK && (reader->ended || !is_tolerated(self, status)))
        return status;
    if (!self->verifying && self->input.has_tail)
        return sm_reader_skip_to_end(reader, &self->input, error);
    if (status != SM_OK)
        list_fault(self, error);
    else
        SM_TRY(sm_result_check_load(&self->checks, &reader->header, self->options, error));
    SM_TRY(read_to_end(self, error));
    if (self->faults > 0)
        return SM_FAIL(error, SM_BAD_DATA, "%s: the file is damaged: %" PRIu64 " fault%s",
                       self->input.file.name, self->faults, self->faults == 1 ? "" : "s");
    return sm_result_check_judge(&self->checks, proof, error);
}

typedef struct request {
    const char *path, *matching_path, *certificate_path;
    bool verifying;
    sm_file_info *info;
    size_t info_size;
    sm_proof proof; /* the answer, if there is a certificate */
} request;

static sm_status run(request *asked, const sm_options *options, sm_error *error)
{
    const char *const paths[] = {asked->path, asked->matching_path, asked->certificate_path};
    for (size_t i = 0, dashes = 0; i < SM_COUNT_OF(paths); i++)
        if (paths[i] && strcmp(paths[i], "-") == 0 && ++dashes > 1)
            return SM_FAIL(error, SM_BAD_USAGE, "standard input can be read only once");
    inspection *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->options = options;
    self->checks.matching_path = asked->matching_path;
    self->checks.certificate_path = asked->certificate_path;
    self->verifying = asked->verifying;
    sm_reading_init(&self->reading, options, true);
    sm_team_init(&self->team, sm_thread_count(options), 1);
    self->reading.team = &self->team;
    sm_status status = inspect(self, asked->path, &asked->proof);
    if (status == SM_OK)
        memcpy(asked->info, &self->reader.info, sm_min(asked->info_size, sizeof *asked->info));
    else
        sm_fail_as(error, &self->fault);
    sm_input_close(&self->input); /* first, which waits for the team */
    sm_team_free(&self->team);
    sm_result_check_free(&self->checks);
    sm_reader_close(&self->reader);
    sm_edge_pool_free(&self->buffers);
    free(self);
    return status;
}

sm_status sm_describe(const char *path, const sm_options *options, sm_file_info *info,
                      size_t info_size, sm_error *error)
{
    const sm_options brief = sm_options_for_a_glance(options);
    return run(&(request){path, .info = info, .info_size = info_size}, &brief, error);
}

sm_status sm_verify(const char *path, const char *matching_path, const sm_options *options,
                    sm_file_info *info, size_t info_size, sm_error *error)
{
    request asked = {path, matching_path, NULL, true, info, .info_size = info_size};
    return run(&asked, sm_options_or_defaults(options), error);
}

sm_status sm_verify_certificate(const char *path, const char *matching_path,
                                const char *certificate_path, const sm_options *options,
                                sm_file_info *info, size_t info_size, sm_proof *proof,
                                size_t proof_size, sm_error *error)
{
    if (!certificate_path)
        return SM_FAIL(error, SM_BAD_USAGE, "there is no certificate to verify");
    request asked = {path, matching_path, certificate_path, true, info, .info_size = info_size};
    SM_TRY(run(&asked, sm_options_or_defaults(options), error));
    memcpy(proof, &asked.proof, sm_min(proof_size, sizeof *proof));
    return SM_OK;
}
