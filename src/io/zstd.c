/* Zstandard through libzstd, with any number of frames, skippable ones too. */
#include "io/codec.h"

#include <zstd.h>
#include <zstd_errors.h>

static void *open_zstd(sm_error *error)
{
    ZSTD_DCtx *context = ZSTD_createDCtx();
    if (!context) {
        sm_error_set(error, SM_SYSTEM, "out of memory: about 160 KiB needed for zstd");
        return NULL;
    }
    /* Archives made with --long need more than the default window. */
    ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    return context;
}

static sm_status step_zstd(void *context, sm_codec_step *step, sm_error *error)
{
    ZSTD_inBuffer input = {step->input.data, step->input.size, 0};
    ZSTD_outBuffer output = {step->output, step->capacity, 0};
    size_t result = ZSTD_decompressStream(context, &output, &input);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
        return SM_FAIL(error, SM_SYSTEM, "out of memory: up to 2 GiB needed for the zstd window");
    if (ZSTD_isError(result))
        return SM_FAIL(error, SM_BAD_DATA, "damaged (%s)", ZSTD_getErrorName(result));
    step->input.data += input.pos;
    step->input.size -= input.pos;
    step->produced = output.pos;
    step->at_boundary = result == 0;
    return SM_OK;
}

static void close_zstd(void *context)
{
    ZSTD_freeDCtx(context);
}

const sm_codec sm_zstd = {"zstd", open_zstd, step_zstd, close_zstd};
