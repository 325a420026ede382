/* shadowmatch match: the passes, then the matching, its certificate and the report. */
#include "match.h"

#include "json.h"
#include "points.h"
#include "signals.h"
#include "terminal.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MATCHING, REPORT, CERTIFICATE, UNMATCHED };

bool has_objective(const cli_run *run)
{
    return minimizes(run) || flag_value(run, "most-pairs");
}

bool has_capacities(const cli_run *run)
{
    return flag_value(run, "capacity") || flag_value(run, "source-capacity") ||
           flag_value(run, "target-capacity");
}

bool rules_bind(const cli_run *run)
{
    return flag_value(run, "minimum") || flag_value(run, "source-minimum") ||
           flag_value(run, "target-minimum") || flag_value(run, "force") ||
           flag_value(run, "spread");
}

static const char *objective_of(const cli_run *run)
{
    return flag_value(run, "unmatched-cost") ? "unmatched-cost"
           : minimizes(run)                  ? "minimize"
           : flag_value(run, "most-pairs")   ? "most-pairs"
                                             : "heaviest";
}

bool has_goal(const cli_run *run)
{
    return flag_value(run, "gap") || flag_value(run, "exact") || flag_value(run, "passes") ||
           flag_value(run, "time-limit") || has_objective(run) || rules_bind(run);
}

bool refines(const cli_run *run)
{
    return flag_value(run, "refine") || has_goal(run) || has_capacities(run);
}

static bool uses_local_ratio(const cli_run *run)
{
    const char *algorithm = flag_value(run, "algorithm");
    return algorithm && strcasecmp(algorithm, "local-ratio") == 0;
}

static void warn_of_idle_flags(const cli_run *run)
{
    if (flag_value(run, "k") && uses_local_ratio(run))
        caution("-k has no effect with --algorithm local-ratio");
    if (flag_value(run, "epsilon") && !uses_local_ratio(run))
        caution("--epsilon has no effect without --algorithm local-ratio");
    if (flag_value(run, "algorithm") && (has_objective(run) || has_capacities(run)))
        caution("--algorithm has no effect with capacities, --minimize or --most-pairs");
    else if (flag_value(run, "algorithm") && rules_bind(run))
        caution("--algorithm has no effect with a minimum or --force");
    if (flag_value(run, "keep") && !refines(run))
        caution("--keep has no effect without --refine, --gap or --exact");
    if (flag_value(run, "gap") && flag_value(run, "exact"))
        caution("--gap has no effect with --exact");
    if (flag_value(run, "scratch") && !has_goal(run))
        caution("--scratch has no effect without --gap or --exact");
    if (flag_value(run, "checkpoint-every") && !flag_value(run, "checkpoint"))
        caution("--checkpoint-every has no effect without --checkpoint");
}

/* Not getrusage, whose peak includes that of the process before its exec. */
uint64_t peak_resident_bytes(void)
{
    char line[128];
    uint64_t kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "re");
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            kilobytes = strtoull(line + 6, NULL, 10);
    if (status)
        fclose(status);
    return kilobytes * 1024;
}

const char *engine_of(const cli_run *run)
{
    return fact_of(run, SM_SOURCE_USED_URING) ? "uring" : "pread";
}

double edges_read(const cli_run *run)
{
    const uint64_t all = fact_of(run, SM_SOURCE_EDGES) * sm_matching_passes(run->matching),
                   resumed = fact_of(run, SM_SOURCE_EDGES_RESUMED);
    return all > resumed ? (double)(all - resumed) : 0;
}

static void report_resources(json *out, const cli_totals *totals)
{
    const uint64_t peak = peak_resident_bytes();
    json_count(out, "peak_rss_bytes",
               totals && totals->others_peak > peak ? totals->others_peak : peak);
    if (!totals)
        return;
    json_count(out, "ranks", totals->ranks);
    json_count(out, "other_ranks_peak_rss_bytes", totals->others_peak);
    json_count(out, "bytes_sent", totals->bytes_sent);
    json_count(out, "busiest_rank_bytes", totals->most_traffic);
}

static void report_rules(json *out, const cli_run *run)
{
    json_open(out, "rules", '[');
    for (const cli_flag *flag = rule_flags; flag->name; flag++)
        if (flag_value(run, flag->name))
            json_string(out, NULL, flag->name);
    json_close(out, ']');
}

static sm_status write_report(cli_run *run)
{
    const double seconds = seconds_now() - run->started;
    size_t matched;
    sm_matching_edges(run->matching, &matched);
    json out = {0};
    json_open(&out, NULL, '{');
    json_string(&out, "algorithm", uses_local_ratio(run) ? "local-ratio" : "shadow");
    json_string(&out, "objective", objective_of(run));
    report_rules(&out, run);
    json_boolean(&out, "refined", refines(run));
    json_boolean(&out, "bipartite", fact_of(run, SM_SOURCE_BIPARTITE));
    json_count(&out, "vertices", fact_of(run, SM_SOURCE_VERTICES));
    json_count(&out, "edges", fact_of(run, SM_SOURCE_EDGES));
    json_count(&out, "dropped_loops", fact_of(run, SM_SOURCE_DROPPED_LOOPS));
    json_count(&out, "dropped_zero", fact_of(run, SM_SOURCE_DROPPED_ZERO));
    json_count(&out, "dropped_negative", fact_of(run, SM_SOURCE_DROPPED_NEGATIVE));
    json_count(&out, "dropped_missing", fact_of(run, SM_SOURCE_DROPPED_MISSING));
    json_warnings(&out, run->source);
    json_count(&out, "matched_edges", matched);
    json_number(&out, "weight", sm_matching_weight(run->matching));
    json_count(&out, "unmatched", sm_matching_unused(run->matching));
    if (has_objective(run))
        json_count(&out, "most_pairs", sm_matching_most_pairs(run->matching));
    if (minimizes(run))
        json_number(&out, "lower_bound", sm_matching_lower_bound(run->matching));
    json_number(&out, "upper_bound", sm_matching_upper_bound(run->matching));
    json_number(&out, "gap", sm_matching_gap(run->matching));
    json_number(&out, "possible_loss", sm_matching_possible_loss(run->matching));
    json_boolean(&out, "optimal", sm_matching_is_optimal(run->matching));
    json_count(&out, "passes", sm_matching_passes(run->matching));
    json_number(&out, "seconds", seconds);
    json_number(&out, "edges_per_second",
                edges_read(run) / (double)sm_matching_passes(run->matching) / seconds);
    json_count(&out, "edges_resumed", fact_of(run, SM_SOURCE_EDGES_RESUMED));
    json_count(&out, "bytes_read", fact_of(run, SM_SOURCE_BYTES_READ));
    json_string(&out, "io_engine", engine_of(run));
    json_boolean(&out, "direct_io", fact_of(run, SM_SOURCE_USED_DIRECT_IO));
    report_resources(&out, run->totals);
    TRY(report_balance(run, &out, run->outputs[REPORT]));
    json_close(&out, '}');
    TRY(sm_output_write(run->outputs[REPORT], out.text, out.used, &run->error));
    return sm_output_seal(run->outputs[REPORT], &run->error);
}

static sm_status write_matching(cli_run *run)
{
    clear_progress();
    TRY(sm_write_matching(run->outputs[MATCHING], run->matching, run->source, &run->error));
    return sm_output_seal(run->outputs[MATCHING], &run->error);
}

static sm_status write_certificate(cli_run *run)
{
    clear_progress();
    TRY(sm_write_certificate(run->outputs[CERTIFICATE], run->matching, run->source, &run->error));
    return sm_output_seal(run->outputs[CERTIFICATE], &run->error);
}

static sm_status write_unmatched(cli_run *run)
{
    clear_progress();
    TRY(sm_write_unmatched(run->outputs[UNMATCHED], run->matching, run->source, &run->error));
    return sm_output_seal(run->outputs[UNMATCHED], &run->error);
}

static bool is_due(const cli_run *run, size_t output, bool printed)
{
    return run->outputs[output] && printed == !sm_output_temporary_path(run->outputs[output]);
}

/* Those that go to files, or else those that are printed. */
static sm_status write_results(cli_run *run, bool printed)
{
    if (is_due(run, CERTIFICATE, printed))
        TRY(write_certificate(run));
    if (is_due(run, UNMATCHED, printed))
        TRY(write_unmatched(run));
    return is_due(run, MATCHING, printed) ? write_matching(run) : SM_OK;
}

sm_status check_match_flags(cli_run *run)
{
    if (flag_value(run, "certificate") && !refines(run) && !uses_local_ratio(run))
        return FAIL(run, SM_BAD_USAGE,
                    "Shadow Matching alone has no certificate; add --refine, --gap, --exact or "
                    "--algorithm local-ratio");
    warn_of_idle_flags(run);
    return SM_OK;
}

sm_status open_match_outputs(cli_run *run)
{
    const char *output = flag_value(run, "output"), *report = flag_value(run, "report");
    const char *certificate = flag_value(run, "certificate");
    TRY(open_output(run, MATCHING, output ? output : "-"));
    if (report)
        TRY(open_output(run, REPORT, report));
    if (flag_value(run, "unmatched"))
        TRY(open_output(run, UNMATCHED, flag_value(run, "unmatched")));
    if (certificate)
        TRY(open_output(run, CERTIFICATE, certificate));
    if (!flag_value(run, "checkpoint"))
        return SM_OK;
    TRY(check_output_path(run, flag_value(run, "checkpoint")));
    return sm_options_set(run->options, "keep-checkpoint", "yes", &run->error);
}

sm_status draft_match_outputs(cli_run *run)
{
    TRY(sm_matcher_finish(run->matcher, &run->matching, &run->error));
    TRY(write_results(run, false));
    return run->outputs[REPORT] ? write_report(run) : SM_OK;
}

sm_status publish_match_outputs(cli_run *run)
{
    TRY(write_results(run, true));
    for (size_t i = MAX_OUTPUTS; i-- > 0;)
        if (run->outputs[i])
            TRY(sm_output_commit(run->outputs[i], &run->error));
    if (sm_matcher_remove_checkpoint(run->matcher, &run->error) != SM_OK)
        caution(run->error.message);
    say_summary(run);
    return SM_OK;
}

/* Once the passes are over, writing the result is as quick as saving, so a signal lets it go on. */
static bool has_drained;

static bool show_phase_until_signal(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    return show_phase(context, phase, done, total) && (has_drained || !is_asked_to_stop());
}

static sm_status match(cli_run *run)
{
    /* Points are read at once, so a bad output is better found first. TSPLIB shows only when
     * opened. */
    const bool points = has_points(run);
    if (points)
        TRY(open_match_outputs(run));
    /* A certificate lists all capacities, and verify would miss these vertices in an edge file. */
    if (flag_value(run, "unmatched") && !(flag_value(run, "certificate") && has_capacities(run)))
        TRY(sm_options_set(run->options, "keep-ends", "yes", &run->error));
    if (flag_value(run, "checkpoint"))
        sm_options_on_progress(run->options, show_phase_until_signal, NULL);
    TRY(open_source(run, run->operand_count));
    TRY(check_match_flags(run));
    if (!points)
        TRY(open_match_outputs(run));
    TRY(sm_matcher_new(&run->matcher, run->options, &run->error));
    if (flag_value(run, "checkpoint"))
        put_off_signals();
    TRY(sm_matcher_drain(run->matcher, run->source, &run->error));
    has_drained = true;
    TRY(draft_match_outputs(run));
    return publish_match_outputs(run);
}

static const cli_flag match_flags[] = {
    {"output", 'o', "FILE", "the matching (default: standard output)", true},
    {"report", 0, "FILE", "counts, weight, bound and speed, as JSON", true},
    {"certificate", 0, "FILE", "the proof of the bound, for verify", true},
    {"unmatched", 0, "FILE", "who is left out: label, side and unused capacity", true},
    {"refine", 0, NULL, "come close to the optimum, with a proof", false},
    {"gap", 0, "X", "read again until within X, as in 0.001 or 0.1%", false},
    {"exact", 0, NULL, "read again until the optimum is proved", false},
    {"passes", 0, "N", "stop after N passes with the best so far", false},
    {"time-limit", 0, "SECONDS", "the same after this time, but not in pass 1", false},
    {"checkpoint", 0, "FILE",
     "for edge files: save the run here, also on a\nsignal, and go on from there if it exists",
     false},
    {"checkpoint-every", 0, "SECONDS", "between two saves (default 300)", false},
    {"scratch", 0, "DIR",
     "where text and pipes wait for the later passes\n(default: $TMPDIR, else /var/tmp)", false},
    {"keep", 0, "N", "edges a vertex to hold in memory (default 8)", false},
    {"memory", 0, "SIZE", "the most to use, as in 4G (default: half of what\nis available)", false},
    {"algorithm", 0, "NAME", "shadow (default) or local-ratio", false},
    {"k", 'k', "X", "for shadow: above 1 (default 1.717)", false},
    {"epsilon", 0, "X", "for local-ratio: above 0 (default 0.1)", false},
    {0},
};

const cli_command match_command = {
    .name = "match",
    .synopsis = "INPUT... [OPTION]...",
    .summary = "Find a heavy matching in one pass, or the heaviest in a few",
    .example = "graph.sme --refine -o matching.tsv --report report.json",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {match_flags, objective_flags, rule_flags, point_flags, input_flags, reading_flags,
              common_flags},
    .execute = match,
};
