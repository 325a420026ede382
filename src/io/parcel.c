#include "io/parcel.h"

#include "base/bits.h"
#include "base/memory.h"

#include <stdlib.h>
#include <xxhash.h>

/* The checksum is seeded by the one before, and the first by the kind and the version. */
typedef struct piece_header {
    uint64_t size, checksum;
} piece_header;

void sm_parcel_init(sm_parcel *parcel, const sm_channel *channel, sm_parcel_kind kind)
{
    *parcel =
        (sm_parcel){channel, .seed = XXH3_64bits_withSeed(SM_VERSION, sizeof SM_VERSION, kind)};
    parcel->piece = sm_allocate(SM_LARGEST_MESSAGE, &parcel->failure);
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

static sm_status fail_garbled(sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA,
                   "what another process sent is damaged, out of turn or from another version");
}

static sm_status receive_piece(sm_parcel *parcel, sm_error *error)
{
    const sm_channel *channel = parcel->channel;
    piece_header header;
    SM_TRY(channel->receive(channel->context, &header, sizeof header, error));
    if (header.size == 0 || header.size > SM_LARGEST_MESSAGE)
        return fail_garbled(error);
    SM_TRY(channel->receive(channel->context, parcel->piece, header.size, error));
    parcel->size = header.size;
    parcel->taken = 0;
    return next_checksum(parcel) == header.checksum ? SM_OK : fail_garbled(error);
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
