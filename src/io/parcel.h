/* An export or a checkpoint on its way through a channel: any number of bytes, in checksummed
 * pieces. A failure is kept until it is asked for, so that the single fields need no checks. */
#ifndef SM_IO_PARCEL_H
#define SM_IO_PARCEL_H

#include "base/error.h"

#include <shadowmatch/cluster.h>

#include <math.h>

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
    const char *name; /* of a checkpoint, or NULL */
    uint64_t offset;  /* in that, of the next piece */
    sm_error failure;
} sm_parcel;

/* It is then either filled and sent, or emptied and closed. */
void sm_parcel_init(sm_parcel *parcel, const sm_channel *channel, sm_parcel_kind kind);

/* The same for one that follows a checkpoint's header, of that size and with that checksum. */
void sm_parcel_init_stored(sm_parcel *parcel, const sm_channel *channel, const char *name,
                           uint64_t offset, uint64_t checksum);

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

/* Fails it unless what was got is possible. True if it has not failed. */
bool sm_parcel_expect(sm_parcel *parcel, bool is_possible);

/* A greater one fails the parcel, and gives 0. */
static inline uint64_t sm_parcel_get_at_most(sm_parcel *parcel, uint64_t most)
{
    const uint64_t count = sm_parcel_get_count(parcel);
    return sm_parcel_expect(parcel, count <= most) ? count : 0;
}

static inline bool sm_parcel_get_flag(sm_parcel *parcel)
{
    return sm_parcel_get_at_most(parcel, 1);
}

static inline void sm_parcel_put_real(sm_parcel *parcel, double value)
{
    sm_parcel_put(parcel, &value, sizeof value);
}

static inline double sm_parcel_get_real(sm_parcel *parcel)
{
    double value;
    sm_parcel_get(parcel, &value, sizeof value);
    sm_parcel_expect(parcel, !isnan(value));
    return value;
}

/* Its length, and its bytes. One that does not fit `size` with a NUL fails the parcel. */
void sm_parcel_put_text(sm_parcel *parcel, const char *text);
void sm_parcel_get_text(sm_parcel *parcel, char *text, size_t size);

static inline bool sm_parcel_is_sound(const sm_parcel *parcel)
{
    return parcel->failure.status == SM_OK;
}

static inline sm_status sm_parcel_check(const sm_parcel *parcel, sm_error *error)
{
    return parcel->failure.status == SM_OK ? SM_OK : sm_fail_as(error, &parcel->failure);
}

/* Both free it. They give its own failure, or else `status`, which is that of the work on it. */
sm_status sm_parcel_send(sm_parcel *parcel, sm_status status, sm_error *error);
sm_status sm_parcel_close(sm_parcel *parcel, sm_status status, sm_error *error);

#endif
