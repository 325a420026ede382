#include "support/reseal.h"

#include "base/bits.h"
#include "edgefile/layout.h"

void reseal(char *file, size_t size)
{
    if (size < SM_FILE_HEADER_SIZE)
        return;
    uint64_t previous = sm_checksum(file, 32);
    sm_store64(file + 32, previous);
    for (size_t at = SM_FILE_HEADER_SIZE; at + SM_BLOCK_HEADER_SIZE <= size;) {
        char *block = file + at;
        at += SM_BLOCK_HEADER_SIZE;
        size_t payload = sm_min(sm_load32(block + 8), size - at);
        sm_store64(block + 40, previous);
        sm_store64(block + 48, sm_checksum(file + at, payload));
        previous = sm_checksum(block, 56);
        sm_store64(block + 56, previous);
        at += payload;
    }
}
