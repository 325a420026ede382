/* shadowmatch match: one pass, then the matching, the report and the summary. */
#include "json.h"
#include "terminal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MATCHING, REPORT };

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
    if (flag_value(run, "keep") && !flag_value(run, "refine"))
        caution("--keep has no effect without --refine");
}

/* Not getrusage, whose peak includes that of the process before its exec. */
static uint64_t peak_resident_bytes(void)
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

static const char *engine_of(const sm_source *source)
{
    return sm_source_get(source, SM_SOURCE_USED_URING) ? "uring" : "pread";
}

static sm_status write_report(cli_run *run)
{
    const sm_source *source = run->source;
    const double seconds = seconds_now() - run->started;
    const uint64_t edges = sm_source_get(source, SM_SOURCE_EDGES);
    size_t matched;
    sm_matching_edges(run->matching, &matched);
    json out = {0};
    json_open(&out, NULL, '{');
    json_string(&out, "algorithm", uses_local_ratio(run) ? "local-ratio" : "shadow");
    json_boolean(&out, "refined", flag_value(run, "refine"));
    json_boolean(&out, "bipartite", sm_source_get(source, SM_SOURCE_BIPARTITE));
    json_count(&out, "vertices", sm_source_get(source, SM_SOURCE_VERTICES));
    json_count(&out, "edges", edges);
    json_count(&out, "dropped_loops", sm_source_get(source, SM_SOURCE_DROPPED_LOOPS));
    json_count(&out, "dropped_zero", sm_source_get(source, SM_SOURCE_DROPPED_ZERO));
    json_count(&out, "dropped_negative", sm_source_get(source, SM_SOURCE_DROPPED_NEGATIVE));
    json_count(&out, "matched_edges", matched);
    json_number(&out, "weight", sm_matching_weight(run->matching));
    json_number(&out, "upper_bound", sm_matching_upper_bound(run->matching));
    json_number(&out, "seconds", seconds);
    json_number(&out, "edges_per_second", (double)edges / seconds);
    json_count(&out, "bytes_read", sm_source_get(source, SM_SOURCE_BYTES_READ));
    json_string(&out, "io_engine", engine_of(source));
    json_boolean(&out, "direct_io", sm_source_get(source, SM_SOURCE_USED_DIRECT_IO));
    json_count(&out, "peak_rss_bytes", peak_resident_bytes());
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

/* What cannot be taken back goes last: a matching that is printed, and the replacing of files. */
static sm_status write_results(cli_run *run)
{
    bool printed = !sm_output_temporary_path(run->outputs[MATCHING]);
    if (!printed)
        TRY(write_matching(run));
    if (run->outputs[REPORT])
        TRY(write_report(run));
    if (printed)
        TRY(write_matching(run));
    if (run->outputs[REPORT])
        TRY(sm_output_commit(run->outputs[REPORT], &run->error));
    return sm_output_commit(run->outputs[MATCHING], &run->error);
}

static void say_result(const cli_run *run)
{
    const sm_source *source = run->source;
    const double weight = sm_matching_weight(run->matching),
                 bound = sm_matching_upper_bound(run->matching);
    const double seconds = seconds_now() - run->started;
    size_t count;
    sm_matching_edges(run->matching, &count);
    phrase matched = counted(count, "edge", "edges");
    say_graph(source);
    say("run       %s, %s/s, %s/s, %s%s", duration(seconds).text,
        with_prefix((double)sm_source_get(source, SM_SOURCE_EDGES) / seconds, "edges").text,
        with_prefix((double)sm_source_get(source, SM_SOURCE_BYTES_READ) / seconds, "B").text,
        engine_of(source), sm_source_get(source, SM_SOURCE_USED_DIRECT_IO) ? ", direct" : "");
    if (isinf(weight))
        say("matching  %s, of a weight beyond the range of a double", matched.text);
    else if (isinf(bound))
        say("matching  %s, weight %.10g; its bound is beyond the range of a double", matched.text,
            weight);
    else
        say("matching  %s, weight %.10g, at least %.1f%% of the optimum", matched.text, weight,
            bound > 0 ? floor(weight / bound * 1000) / 10 : 100);
    if (!flag_value(run, "refine") && count > 0)
        say("          --refine finds a heavier one and proves how close it is");
}

static sm_status match(cli_run *run)
{
    const char *output = flag_value(run, "output"), *report = flag_value(run, "report");
    warn_of_idle_flags(run);
    TRY(sm_source_open(&run->source, run->operands, run->operand_count, run->options, &run->error));
    TRY(open_output(run, MATCHING, output ? output : "-"));
    if (report)
        TRY(open_output(run, REPORT, report));
    TRY(sm_matcher_new(&run->matcher, run->options, &run->error));
    TRY(sm_matcher_drain(run->matcher, run->source, &run->error));
    TRY(sm_matcher_finish(run->matcher, &run->matching, &run->error));
    TRY(write_results(run));
    say_result(run);
    return SM_OK;
}

static const cli_flag match_flags[] = {
    {"output", 'o', "FILE", "the matching (default: standard output)", true},
    {"report", 0, "FILE", "counts, weight, bound and speed, as JSON", true},
    {"refine", 0, NULL, "come close to the optimum, with a proof", false},
    {"keep", 0, "N", "edges a vertex that --refine may hold (default 8)", false},
    {"algorithm", 0, "NAME", "shadow (default) or local-ratio", false},
    {"k", 'k', "X", "for shadow: above 1 (default 1.717)", false},
    {"epsilon", 0, "X", "for local-ratio: above 0 (default 0.1)", false},
    {0},
};

const cli_command match_command = {
    .name = "match",
    .synopsis = "INPUT... [OPTION]...",
    .summary = "Find a heavy matching in one pass over an edge file or text",
    .example = "graph.sme --refine -o matching.tsv --report report.json",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {match_flags, input_flags, reading_flags, common_flags},
    .execute = match,
};
