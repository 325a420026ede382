/* A channel through memory, of which each test program has its own. */
#ifndef SM_TEST_WIRE_H
#define SM_TEST_WIRE_H

#include "base/memory.h"
#include "io/parcel.h"
#include "support/test.h"

static struct {
    sm_region memory;
    size_t sent, received;
} wire;

static inline sm_status send_on_wire(void *context, const void *data, size_t size, sm_error *error)
{
    (void)context;
    assert_in_range(size, 1, SM_LARGEST_MESSAGE);
    SM_TRY(sm_region_grow(&wire.memory, wire.sent + size, "the wire", error));
    memcpy((char *)wire.memory.data + wire.sent, data, size);
    wire.sent += size;
    return SM_OK;
}

static inline sm_status receive_from_wire(void *context, void *data, size_t size, sm_error *error)
{
    (void)context, (void)error;
    assert_true(wire.received + size <= wire.sent);
    memcpy(data, (char *)wire.memory.data + wire.received, size);
    wire.received += size;
    return SM_OK;
}

static const sm_channel channel = {send_on_wire, receive_from_wire, NULL};

static inline const sm_channel *empty_channel(void)
{
    wire.sent = wire.received = 0;
    return &channel;
}

#endif
