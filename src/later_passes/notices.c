#include "later_passes/notices.h"

#include <stdio.h>

void sm_tell_of_pass(const sm_options *options, const sm_matching *best, double seconds)
{
    char text[240], pairs[64] = "";
    if (isinf(best->criterion.worth))
        snprintf(pairs, sizeof pairs, "pairs %zu of at most %" PRIu64 ", ", best->list.count,
                 best->most_pairs);
    snprintf(text, sizeof text, "pass %-4" PRIu64 " %s%s %.10g, bound %.10g, gap %.*g%%, %.2f s",
             best->passes, pairs, best->criterion.minimizes ? "cost" : "weight",
             best->criterion.minimizes ? best->upper_bound : best->weight,
             best->criterion.minimizes ? best->lower_bound : best->upper_bound,
             best->gap < 0.995 ? 2 : 3, 100 * best->gap, seconds);
    sm_notify(options, SM_NOTICE_PASS, text);
}

sm_status sm_tell_of_ending(const sm_options *options, const sm_problem *problem,
                            const sm_matching *best, sm_ending ending, sm_error *error)
{
    if (best->tally.missing > 0)
        return SM_FAIL(
            error, SM_BAD_DATA,
            "no matching that obeys the rules has been found within %s, though there may be one",
            ending == SM_STUCK         ? "this --memory"
            : ending == SM_OUT_OF_TIME ? "this --time-limit"
                                       : "these passes");
    if (best->optimal)
        return SM_OK;
    if (ending == SM_SOLVED && !sm_is_solved_whole(problem))
        sm_notify(options, SM_NOTICE_PASS,
                  "          no pass can lower this bound, which is the fractional optimum of a "
                  "graph without sides");
    else if (ending == SM_SOLVED)
        sm_notify(options, SM_NOTICE_PASS,
                  "          no pass can lower this bound: the weights differ too much in size");
    else if (ending == SM_STUCK)
        sm_notify(options, SM_NOTICE_WARNING,
                  "the goal is not reached: within this --memory, the passes gain no more");
    else if (ending == SM_OUT_OF_TIME)
        sm_notify(options, SM_NOTICE_PASS, "          the time is up, so this is the best so far");
    return SM_OK;
}
