#ifndef SM_TEST_RESEAL_H
#define SM_TEST_RESEAL_H

#include <stddef.h>

/* Recomputes the checksums and links of an edge file after an edit, as far as its blocks lead. */
void reseal(char *file, size_t size);

#endif
