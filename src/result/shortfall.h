/* Why no matching obeys the rules: some vertices need more pairs than they can get. */
#ifndef SM_RESULT_SHORTFALL_H
#define SM_RESULT_SHORTFALL_H

#include "base/memory.h"

/* All zeros is none. */
typedef struct sm_shortfall {
    uint64_t need, room; /* the sum of the needy ones' minimums, and the most that they can get */
    size_t needy_count, partner_count;
    /* The needy ones, of which some that fall short come first, and then those outside them who can
     * take them. With sides the needy are all on one. Without, they may also pair among
     * themselves, and the partners may be left unnamed. */
    sm_region vertices;
    bool partners_are_named;
} sm_shortfall;

#endif
