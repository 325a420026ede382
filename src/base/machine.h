/* What the process can have of the machine. sm_default_threads is defined here too. */
#ifndef SM_BASE_MACHINE_H
#define SM_BASE_MACHINE_H

#include <stdint.h>

/* The bytes that it could take now without swapping, within its cgroups and its address space. */
uint64_t sm_available_memory(void);

#endif
