#include "io/parcel.h"

#include "base/bits.h"
#include "base/memory.h"

#include <stdlib.h>
#include <xxhash.h>

/* The checksum is seeded by the one before, and the first by the kind and the version. */
typedef struct piece_header {
    uint64_t size, checksum;
} piece_header;

void sm_parcel_init_stored(sm_parcel *parcel, const sm_channel *channel, const char *name,
                           uint64_t offset, uint64_t checksum)
{
    *parcel = (sm_parcel){channel, checksum, .name = name, .offset = offset};
    parcel->piece = sm_allocate(SM_LARGEST_MESSAGE, &parcel->failure);
}

void sm_parcel_init(sm_parcel *parcel, const sm_channel *channel, sm_parcel_kind kind)
{
    sm_parcel_init_stored(parcel, channel, NULL, 0,
                          XXH3_64bits_withSeed(SM_VERSION, sizeof SM_VERSION, kind));
}

static uint64_t next_checksum(sm_parcel *parcel)
{
    return parcel->seed = XXH3_64bits_withSeed(parcel->piece, parcel->size, parcel->seed);
}

static sm_status send_piece(sm_parcel *parcel, sm_error *error)
{
    const sm_channel *channel = parcel->channel;
    const piece_header header = {parcel->size, next_checksum(parcel)};
    parcel->size = 0;
    SM_TRY(channel->send(channel->context, &header, sizeof header, error));
    return channel->send(channel->context, parcel->piece, header.size, error);
}

void sm_parcel_put(sm_parcel *parcel, const void *data, size_t size)
{
    for (size_t done = 0; done < size && parcel->failure.status == SM_OK;) {
        const size_t part = sm_min(size - done, SM_LARGEST_MESSAGE - parcel->size);
        memcpy(parcel->piece + parcel->size, (const char *)data + done, part);
        parcel->size += part;
        done += part;
        if (parcel->size == SM_LARGEST_MESSAGE)
            parcel->failure.status = send_piece(parcel, &parcel->failure);
    }
}

static sm_status fail_garbled(const sm_parcel *parcel, const char *cause, uint64_t offset,
                              sm_error *error)
{
    if (parcel->name)
        return SM_FAIL(error, SM_BAD_DATA, "%s: the checkpoint is damaged: %s byte %" PRIu64,
                       parcel->name, cause, offset);
    return SM_FAIL(error, SM_BAD_DATA,
                   "what another process sent is damaged, out of turn or from another version");
}

bool sm_parcel_expect(sm_parcel *parcel, bool is_possible)
{
    if (!is_possible && sm_parcel_is_sound(parcel))
        fail_garbled(parcel, "a value is impossible before",
                     parcel->offset - (parcel->size - parcel->taken), &parcel->failure);
    return sm_parcel_is_sound(parcel);
}

static sm_status receive_piece(sm_parcel *parcel, sm_error *error)
{
    const sm_channel *channel = parcel->channel;
    piece_header header;
    SM_TRY(channel->receive(channel->context, &header, sizeof header, error));
    if (header.size == 0 || header.size > SM_LARGEST_MESSAGE)
        return fail_garbled(parcel, "no piece starts at", parcel->offset, error);
    SM_TRY(channel->receive(channel->context, parcel->piece, header.size, error));
    parcel->size = header.size;
    parcel->taken = 0;
    if (next_checksum(parcel) != header.checksum)
        return fail_garbled(parcel, "checksum mismatch in the piece at", parcel->offset, error);
    parcel->offset += sizeof header + header.size;
    return SM_OK;
}

bool sm_parcel_get(sm_parcel *parcel, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        if (parcel->failure.status == SM_OK && parcel->taken == parcel->size)
            parcel->failure.status = receive_piece(parcel, &parcel->failure);
        if (parcel->failure.status != SM_OK) {
            memset(data, 0, size);
            break;
        }
        const size_t part = sm_min(size - done, parcel->size - parcel->taken);
        memcpy((char *)data + done, parcel->piece + parcel->taken, part);
        parcel->taken += part;
        done += part;
    }
    return parcel->failure.status == SM_OK;
}

void sm_parcel_put_text(sm_parcel *parcel, const char *text)
{
    sm_parcel_put_count(parcel, strlen(text));
    sm_parcel_put(parcel, text, strlen(text));
}

void sm_parcel_get_text(sm_parcel *parcel, char *text, size_t size)
{
    const size_t length = sm_parcel_get_at_most(parcel, size - 1);
    sm_parcel_get(parcel, text, length);
    text[length] = '\0';
}

sm_status sm_parcel_close(sm_parcel *parcel, sm_status status, sm_error *error)
{
    free(parcel->piece);
    SM_TRY(sm_parcel_check(parcel, error));
    return status;
}

sm_status sm_parcel_send(sm_parcel *parcel, sm_status status, sm_error *error)
{
    if (status == SM_OK && parcel->failure.status == SM_OK && parcel->size > 0)
        parcel->failure.status = send_piece(parcel, &parcel->failure);
    return sm_parcel_close(parcel, status, error);
}
