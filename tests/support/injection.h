/* Makes the Nth call of some kind go wrong. The linker's --wrap routes the library's calls here. */
#ifndef SM_TEST_INJECTION_H
#define SM_TEST_INJECTION_H

#include <stdbool.h>

typedef enum fault {
    NO_FAULT,
    /* The run has to go on to the right answer. */
    READ_SHORT,
    READ_INTERRUPTED,
    READ_AGAIN,
    READ_CANCELLED,
    READS_CANCELLED, /* by io_uring, from the Nth on */
    READ_REORDERED,
    WAIT_INTERRUPTED,
    WAIT_BUSY,
    SUBMIT_REFUSED,
    WRITE_SHORT,
    WRITE_INTERRUPTED,
    NO_THREAD,
    NO_TMPFILE,
    /* The run may fail. */
    READ_INVALID,
    READ_FAILS,
    READ_FINDS_END,
    WAIT_FAILS,
    DISK_FULL,
    SYNC_FAILS,
    CLOSE_FAILS,
    OPEN_FAILS,
    RENAME_FAILS,
    NO_MEMORY,
    FAULT_KINDS
} fault;

/* Calls are counted from 1. */
void inject(fault kind, long nth);

/* Stops injecting, and says whether the Nth call came. */
bool fault_was_injected(void);

/* Systems that a test cannot set up for real. */
typedef struct pretence {
    bool understated; /* every regular file states `size`, as one on FUSE may */
    long size;
    bool block_device;          /* /dev/null is one */
    bool old_kernel;            /* io_uring lacks IORING_FEAT_RW_CUR_POS */
    const char *protected_link; /* the kernel refuses to follow it */
} pretence;
extern pretence pretended;

#endif
