/* Points in the program: opening them, and their features and balance in the summary and report. */
#include "points.h"

#include "terminal.h"

#include <math.h>
#include <string.h>

enum { FEATURES_SHOWN = 30, NAME_SHOWN = 40 };

sm_status open_source(cli_run *run, size_t operands)
{
    TRY(sm_source_open(&run->source, run->operands, operands, run->options, &run->error));
    return has_points(run) ? sm_options_set(run->options, "points", "yes", &run->error) : SM_OK;
}

bool has_points(const cli_run *run)
{
    return flag_value(run, "points") ||
           (run->source && sm_source_get(run->source, SM_SOURCE_POINTS));
}

bool minimizes(const cli_run *run)
{
    return flag_value(run, "minimize") || has_points(run);
}

static size_t feature_count(const sm_source *source)
{
    size_t count = 0;
    while (sm_source_feature(source, count))
        count++;
    return count;
}

feature_list list_features(const sm_source *source)
{
    feature_list list = {0};
    const size_t count = feature_count(source);
    size_t used = 0;
    for (size_t i = 0; i < count && i < FEATURES_SHOWN; i++)
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%.*s", i ? ", " : "",
                                 NAME_SHOWN, sm_source_feature(source, i));
    if (count > FEATURES_SHOWN)
        snprintf(list.text + used, sizeof list.text - used, " and %zu more",
                 count - FEATURES_SHOWN);
    return list;
}

static bool has_balance(const cli_run *run)
{
    return has_points(run) && sm_source_get(run->source, SM_SOURCE_BIPARTITE);
}

/* In characters, if it is UTF-8. */
static int shown_width(const char *name)
{
    int width = 0;
    for (size_t i = 0; name[i] && i < NAME_SHOWN; i++)
        width += ((unsigned char)name[i] & 0xC0) != 0x80;
    return width;
}

static phrase difference(double value)
{
    phrase result = {"-"};
    if (!isnan(value))
        snprintf(result.text, sizeof result.text, fabs(value) < 1e4 ? "%.3f" : "%.1e", value);
    return result;
}

void say_balance(const cli_run *run)
{
    if (!has_balance(run))
        return;
    const size_t count = feature_count(run->source),
                 shown = count < FEATURES_SHOWN ? count : FEATURES_SHOWN;
    int width = shown_width("feature");
    for (size_t i = 0; i < shown; i++) {
        const int own = shown_width(sm_source_feature(run->source, i));
        width = own > width ? own : width;
    }
    say("balance   standardised mean differences, sources less targets");
    say("          %-*s %9s %9s", width, "feature", "before", "after");
    for (size_t i = 0; i < shown; i++) {
        const char *name = sm_source_feature(run->source, i);
        double before, after;
        if (sm_source_balance(run->source, run->matching, i, &before, &after, NULL) == SM_OK)
            say("          %.*s%*s %9s %9s", NAME_SHOWN, name, width - shown_width(name), "",
                difference(before).text, difference(after).text);
    }
    if (count > shown)
        say("          --report has the other %zu", count - shown);
}

sm_status report_balance(cli_run *run, json *out, sm_output *report)
{
    if (!has_balance(run))
        return SM_OK;
    json_open(out, "balance", '{');
    for (size_t i = 0; sm_source_feature(run->source, i); i++) {
        double before, after;
        TRY(sm_source_balance(run->source, run->matching, i, &before, &after, &run->error));
        json_open(out, sm_source_feature(run->source, i), '{');
        json_number(out, "before", before);
        json_number(out, "after", after);
        json_close(out, '}');
        /* No buffer holds every feature of an embedding. */
        TRY(sm_output_write(report, out->text, out->used, &run->error));
        out->used = 0;
    }
    json_close(out, '}');
    return SM_OK;
}
