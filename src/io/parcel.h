/* One export on its way through a channel: any number of bytes, in checksummed pieces. A failure is
 * kept until it is asked for, so that the single fields need no checks. */
#ifndef SM_IO_PARCEL_H
#define SM_IO_PARCEL_H

#include "base/error.h"

#include <shadowmatch/cluster.h>

typedef enum sm_parcel_kind {
    SM_PARCEL_LABELS,
    SM_PARCEL_PASS,
    SM_PARCEL_PRICES,
    SM_PARCEL_FINDINGS
} sm_parcel_kind;

typedef struct sm_parcel {
    const sm_channel *channel;
    uint64_t seed; /* of the next piece's checksum */
    char *piece;
    size_t size, taken;
    sm_error failure;
} sm_parcel;

/* It is then either filled and sent, or emptied and closed. */
void sm_parcel_init(sm_parcel *parcel, const sm_channel *channel, sm_parcel_kind kind);

void sm_parcel_put(sm_parcel *parcel, const void *data, size_t size);

/* After a failure it gives zeros, and is false. */
bool sm_parcel_get(sm_parcel *parcel, void *data, size_t size);

static inline void sm_parcel_put_count(sm_parcel *parcel, uint64_t count)
{
    sm_parcel_put(parcel, &count, sizeof count);
}

static inline uint64_t sm_parcel_get_count(sm_parcel *parcel)
{
    uint64_t count;
    sm_parcel_get(parcel, &count, sizeof count);
    return count;
}

static inline sm_status sm_parcel_check(const sm_parcel *parcel, sm_error *error)
{
    return parcel->failure.status == SM_OK ? SM_OK : sm_fail_as(error, &parcel->failure);
}

/* Both free it. They give its own failure, or else `status`, which is that of the work on it. */
sm_status sm_parcel_send(sm_parcel *parcel, sm_status status, sm_error *error);
sm_status sm_parcel_close(sm_parcel *parcel, sm_status status, sm_error *error);

#endif
