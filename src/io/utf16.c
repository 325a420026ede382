/* UTF-16 that starts with a byte-order mark, to UTF-8. Not iconv, whose modules minimal systems
 * leave out. */
#include "io/codec.h"

#include <stdlib.h>

typedef struct utf16_state {
    bool started, big_endian;
} utf16_state;

static void *open_utf16(sm_error *error)
{
    return sm_allocate(sizeof(utf16_state), error);
}

static uint32_t unit_at(const utf16_state *state, const char *bytes)
{
    return (uint32_t)(uint8_t)bytes[!state->big_endian] << 8 | (uint8_t)bytes[state->big_endian];
}

static size_t put_utf8(char *out, uint32_t code)
{
    static const uint8_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(lead[length] | code);
    return length;
}

static sm_status step_utf16(void *context, sm_codec_step *step, sm_error *error)
{
    utf16_state *state = context;
    sm_chunk *input = &step->input;
    if (!state->started)
        *state = (utf16_state){true, (uint8_t)input->data[0] == 0xFE};
    step->at_boundary = true;
    while (input->size >= 2 && step->produced + 4 <= step->capacity) {
        uint32_t code = unit_at(state, input->data);
        size_t size = code >> 11 == 0xD800 >> 11 ? 4 : 2;
        if (size > input->size)
            break;
        if (size == 4) {
            uint32_t low = unit_at(state, input->data + 2);
            if (code >= 0xDC00 || low >> 10 != 0xDC00 >> 10)
                return SM_FAIL(error, SM_BAD_DATA, "half of a surrogate pair stands alone");
            code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        }
        step->produced += put_utf8(step->output + step->produced, code);
        input->data += size;
        input->size -= size;
    }
    return SM_OK;
}

const sm_codec sm_utf16 = {"UTF-16", open_utf16, step_utf16, free};
