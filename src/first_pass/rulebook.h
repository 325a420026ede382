/* The rules by vertex, from what the first pass has met. */
#ifndef SM_FIRST_PASS_RULEBOOK_H
#define SM_FIRST_PASS_RULEBOOK_H

#include "first_pass/roster.h"
#include "first_pass/screen.h"
#include "result/shortfall.h"

#define SM_INFEASIBLE "no matching obeys the rules: "

/* Gives NULL if there are no rules, and else some that are to be released whether or not this
 * succeeds. If `is_last`, they take the table's barred pairs. It fails if a forced pair cannot be
 * matched, and, with a shortfall, if a label has a minimum and no vertex. */
sm_status sm_write_rulebook(sm_rules **result, const sm_screen *screen, const sm_roster *roster,
                            uint64_t vertices, bool is_last, sm_shortfall *shortfall,
                            sm_error *error);

#endif
