/* What match says on standard error once it has succeeded. */
#include "match.h"

#include "points.h"
#include "terminal.h"

#include <math.h>
#include <string.h>

/* From here on, the summary of --refine says how to prove more. */
#define WEAK_GAP 0.01

static void say_run(const cli_run *run)
{
    const double seconds = seconds_now() - run->started;
    const uint64_t passes = sm_matching_passes(run->matching);
    say("run       %s%s%s, %s/s, %s/s, %s%s", duration(seconds).text, has_goal(run) ? ", " : "",
        has_goal(run) ? counted(passes, "pass", "passes").text : "",
        with_prefix(edges_read(run) / seconds, "edges").text,
        with_prefix((double)fact_of(run, SM_SOURCE_BYTES_READ) / seconds, "B").text, engine_of(run),
        fact_of(run, SM_SOURCE_USED_DIRECT_IO) ? ", direct" : "");
    if (run->totals)
        say("          %s, which sent %s", counted(run->totals->ranks, "rank", "ranks").text,
            with_prefix((double)run->totals->bytes_sent, "B").text);
}

static void say_unused(const cli_run *run)
{
    const uint64_t unused = sm_matching_unused(run->matching);
    const phrase count = has_capacities(run)
                             ? counted(unused, "unit of capacity is", "units of capacity are")
                             : counted(unused, "vertex is", "vertices are");
    if (flag_value(run, "unmatched-cost"))
        say("          %s left out, for a total cost of %.10g", count.text,
            sm_matching_upper_bound(run->matching));
    else
        say("          %s left out", count.text);
}

static void say_rules(const cli_run *run)
{
    char names[128] = "";
    for (const cli_flag *flag = rule_flags; flag->name; flag++)
        if (flag_value(run, flag->name))
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s--%s",
                     *names ? ", " : "", flag->name);
    if (*names)
        say("          under the rules of %s", names);
}

static void say_objective(const cli_run *run)
{
    const sm_matching *matching = run->matching;
    const char *sum = minimizes(run) ? "cost" : "weight";
    size_t count;
    sm_matching_edges(matching, &count);
    const phrase matched = counted(count, "edge", "edges");
    if (sm_matching_is_optimal(matching))
        say("matching  %s, %s %.10g, proved optimal", matched.text, sum,
            sm_matching_weight(matching));
    else if (!flag_value(run, "unmatched-cost") && count < sm_matching_most_pairs(matching))
        say("matching  %s, %s %.10g; there may be up to %" PRIu64, matched.text, sum,
            sm_matching_weight(matching), sm_matching_most_pairs(matching));
    else
        say("matching  %s, %s %.10g, within %s of the optimum", matched.text, sum,
            sm_matching_weight(matching), percentage(sm_matching_gap(matching)).text);
}

/* Without the words "proved optimal", which programs look for. */
static void say_possible_loss(const sm_matching *matching)
{
    char loss[SM_NUMBER_SIZE];
    if (isinf(sm_matching_possible_loss(matching)))
        return;
    sm_format_number(loss, sm_matching_possible_loss(matching));
    say("          the possible loss is %s, in the weights' units", loss);
}

static void say_matching(const cli_run *run)
{
    const double weight = sm_matching_weight(run->matching), gap = sm_matching_gap(run->matching);
    size_t count;
    sm_matching_edges(run->matching, &count);
    phrase matched = counted(count, "edge", "edges");
    if (has_objective(run))
        say_objective(run);
    else if (rules_bind(run) && weight <= 0 && !sm_matching_is_optimal(run->matching))
        say("matching  %s, weight %.10g, within %s of the optimum", matched.text, weight,
            percentage(gap).text);
    else if (isinf(weight))
        say("matching  %s, of a weight beyond the range of a double", matched.text);
    else if (isinf(sm_matching_upper_bound(run->matching)))
        say("matching  %s, weight %.10g; its bound is beyond the range of a double", matched.text,
            weight);
    else if (has_goal(run) && sm_matching_is_optimal(run->matching))
        say("matching  %s, weight %.10g, proved optimal", matched.text, weight);
    else if (has_goal(run))
        say("matching  %s, weight %.10g, at least %s of the optimum", matched.text, weight,
            share_within(gap).text);
    else
        say("matching  %s, weight %.10g, at least %.1f%% of the optimum", matched.text, weight,
            (1000 - ceil(gap * 1000)) / 10);
    say_rules(run);
    if (has_objective(run) || has_capacities(run) || flag_value(run, "unmatched"))
        say_unused(run);
    if (has_goal(run) && !sm_matching_is_optimal(run->matching))
        say_possible_loss(run->matching);
    if (!refines(run) && count > 0)
        say("          --refine finds a heavier one and proves how close it is");
    else if (!has_goal(run) && gap > WEAK_GAP)
        say("          --gap 0.1%% reads the edges again until 99.9%% is proved");
}

void say_summary(cli_run *run)
{
    say_graph(run);
    say_run(run);
    say_matching(run);
    say_balance(run);
}
