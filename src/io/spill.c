#include "io/spill.h"

#include "base/memory.h"
#include "io/device.h"
#include "io/engine.h"
#include "io/file.h"
#include "io/output.h"
#include "io/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>

enum { MOST_READS = 128 };

struct sm_spill {
    const sm_options *options;
    char *name;
    sm_file file;
    sm_output *output;
    sm_engine engine;
    size_t requested; /* since the last wait */
    sm_read reads[MOST_READS];
};

sm_status sm_spill_open(sm_spill **result, const sm_options *options, sm_error *error)
{
    sm_spill *spill = *result = sm_allocate(sizeof *spill, error);
    if (!spill)
        return SM_SYSTEM;
    spill->options = options;
    spill->file.fd = -1;
    sm_status status = sm_scratch_open(*options->scratch ? options->scratch : NULL, &spill->file.fd,
                                       &spill->name, error);
    spill->file.name = spill->name;
    sm_engine_init(&spill->engine, spill->file.fd);
    if (status == SM_OK)
        status = sm_output_open_descriptor(&spill->output, spill->file.fd, spill->name, error);
    if (status != SM_OK) {
        sm_spill_close(spill);
        *result = NULL;
    }
    return status;
}

bool sm_spill_close(sm_spill *spill)
{
    if (!spill)
        return true;
    const bool settled = sm_engine_close(&spill->engine);
    sm_output_close(spill->output);
    sm_file_close(&spill->file);
    free(spill->name);
    if (settled)
        free(spill);
    return settled;
}

const char *sm_spill_name(const sm_spill *spill)
{
    return spill->name;
}

bool sm_spill_is_in_memory(const sm_spill *spill)
{
    return sm_medium_of(spill->file.fd) == SM_MEDIUM_MEMORY;
}

static sm_status with_advice(sm_status status, sm_error *error)
{
    if (status != SM_OK)
        sm_error_append(error, "; --scratch names another folder, and more --memory may spare it");
    return status;
}

sm_status sm_spill_append(sm_spill *spill, const void *data, size_t size, uint64_t *offset,
                          sm_error *error)
{
    *offset = spill->file.size;
    spill->file.size += size;
    return with_advice(sm_output_write(spill->output, data, size, error), error);
}

sm_status sm_spill_end_writing(sm_spill *spill, sm_error *error)
{
    const sm_options *options = spill->options;
    SM_TRY(with_advice(sm_output_seal(spill->output, error), error));
    sm_output_close(spill->output);
    spill->output = NULL;
    /* Reading ahead would fetch what is wanted much later. */
    posix_fadvise(spill->file.fd, 0, 0, POSIX_FADV_RANDOM);
    if (options->direct == SM_YES)
        sm_file_set_direct(&spill->file, true);
    const int refusal =
        options->io == SM_IO_PREAD ? 0 : sm_engine_use_uring(&spill->engine, MOST_READS);
    if (!refusal || options->io != SM_IO_URING)
        return SM_OK;
    sm_fail_system(error, refusal, spill->name, "use io_uring");
    sm_error_append(error, "; --io pread does without it");
    return SM_SYSTEM;
}

sm_status sm_spill_request(sm_spill *spill, void *out, size_t size, uint64_t offset,
                           sm_error *error)
{
    if (spill->requested == MOST_READS)
        SM_TRY(sm_spill_wait(spill, error));
    sm_read *read = &spill->reads[spill->requested++];
    *read = (sm_read){{out, size}, .offset = offset};
    sm_engine_add(&spill->engine, read);
    sm_engine_submit(&spill->engine);
    return SM_OK;
}

/* A read that was cut short, or that the engine or direct mode could not do, is done the plain way.
 */
static sm_status settle(sm_spill *spill, const sm_read *read, int64_t result, sm_error *error)
{
    if (result == (int64_t)read->span.iov_len)
        return SM_OK;
    if (result < 0 && result != -EINTR && result != -EAGAIN && result != -ECANCELED &&
        result != -EINVAL)
        return sm_fail_system(error, (int)-result, spill->name, "read");
    if (result == -EINVAL)
        sm_file_set_direct(&spill->file, false);
    return sm_file_read_at(&spill->file, read->span.iov_base, read->span.iov_len, read->offset,
                           error);
}

sm_status sm_spill_wait(sm_spill *spill, sm_error *error)
{
    while (spill->engine.in_flight > 0) {
        sm_read *read;
        int64_t result;
        const int failure = sm_engine_collect(&spill->engine, &read, &result);
        if (failure)
            return sm_fail_system(error, failure, spill->name, "read");
        SM_TRY(settle(spill, read, result, error));
        posix_fadvise(spill->file.fd, (off_t)read->offset, (off_t)read->span.iov_len,
                      POSIX_FADV_DONTNEED);
    }
    spill->requested = 0;
    return SM_OK;
}
