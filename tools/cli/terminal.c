#include "terminal.h"

#include "points.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static struct {
    bool quiet, enabled, drawn;
    const char *activity;
    double began, redraw_at;
} bar;

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static bool is_capable_terminal(FILE *stream)
{
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

bool uses_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR");
    return is_capable_terminal(stream) && !(refusal && *refusal);
}

static phrase with_commas(uint64_t count)
{
    char digits[24];
    phrase result = {0};
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    for (int from = 0, to = 0; from < length; from++) {
        if (from > 0 && (length - from) % 3 == 0)
            result.text[to++] = ',';
        result.text[to++] = digits[from];
    }
    return result;
}

phrase counted(uint64_t count, const char *one, const char *many)
{
    phrase result;
    snprintf(result.text, sizeof result.text, "%.26s %s", with_commas(count).text,
             count == 1 ? one : many);
    return result;
}

phrase with_prefix(double amount, const char *unit)
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P", "E"};
    size_t step = 0;
    for (; amount >= 999.5 && step + 1 < COUNT_OF(prefixes); step++)
        amount /= 1000;
    phrase result;
    snprintf(result.text, sizeof result.text, "%.3g %s%s%s", amount, prefixes[step],
             step > 0 && *unit != 'B' ? " " : "", unit);
    return result;
}

phrase duration(double seconds)
{
    phrase result;
    unsigned long whole = (unsigned long)(seconds < 1e9 ? seconds : 1e9);
    if (seconds < 60)
        snprintf(result.text, sizeof result.text, "%.*f s", seconds < 10 ? 2 : 0, seconds);
    else if (seconds < 3600)
        snprintf(result.text, sizeof result.text, "%lu min %lu s", whole / 60, whole % 60);
    else
        snprintf(result.text, sizeof result.text, "%lu h %lu min", whole / 3600, whole / 60 % 60);
    return result;
}

phrase percentage(double share)
{
    phrase result;
    snprintf(result.text, sizeof result.text, share < 0.995 ? "%.2g%%" : "%.0f%%", 100 * share);
    return result;
}

phrase share_within(double gap)
{
    enum { MOST_DECIMALS = 7 };
    phrase result;
    int decimals = 1;
    double steps = 1000;
    for (; decimals < MOST_DECIMALS && gap * steps < 1; decimals++)
        steps *= 10;
    snprintf(result.text, sizeof result.text, "%.*f%%", decimals,
             (steps - ceil(gap * steps)) / steps * 100);
    return result;
}

void clear_progress(void)
{
    if (bar.drawn)
        fputs("\r\033[K", stderr);
    bar.drawn = false;
}

static int terminal_width(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void show_progress(const char *activity, uint64_t done, uint64_t total, const char *unit)
{
    enum { CELLS = 24 };
    if (!bar.enabled)
        return;
    double now = seconds_now();
    if (activity != bar.activity) {
        bar.activity = activity;
        bar.began = now;
        bar.redraw_at = now + (bar.drawn ? 0 : 0.5);
    }
    if (now < bar.redraw_at)
        return;
    bar.redraw_at = now + 0.1;

    char line[256], cells[CELLS + 1] = "";
    double elapsed = now - bar.began, share = done < total ? (double)done / (double)total : 1;
    int used = snprintf(line, sizeof line, "%s ", activity);
    for (int i = 0; i < CELLS; i++)
        cells[i] = i < (int)(share * CELLS) ? '#' : '-';
    if (total > 0)
        used += sprintf(line + used, "[%s] %3d%%", cells, (int)(share * 100));
    else if (unit)
        used += sprintf(line + used, "%s", with_prefix((double)done, unit).text);
    if (unit && elapsed > 0)
        used += sprintf(line + used, "  %s/s", with_prefix((double)done / elapsed, unit).text);
    if (total > 0 && share > 0)
        sprintf(line + used, "  %s left", duration(elapsed * (1 - share) / share).text);
    fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, line);
    bar.drawn = true;
}

void say(const char *format, ...)
{
    if (bar.quiet)
        return;
    char raw[4096], safe[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);
    sm_printable(safe, sizeof safe, raw, strlen(raw));
    clear_progress();
    fprintf(stderr, "%s\n", safe);
}

void caution(const char *message)
{
    say("shadowmatch: warning: %s", message);
}

void complain(const char *message)
{
    clear_progress();
    fprintf(stderr, "%s %s\n",
            uses_colour(stderr) ? "\033[1;31mshadowmatch:\033[0m" : "shadowmatch:", message);
}

static void on_notice(void *context, sm_notice kind, const char *text)
{
    (void)context;
    if (kind == SM_NOTICE_DAMAGE)
        complain(text);
    else if (kind == SM_NOTICE_WARNING)
        caution(text);
    else
        say("%s", text);
    if (kind == SM_NOTICE_PASS)
        bar.activity = NULL; /* the next pass has a rate of its own */
}

bool show_phase(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)context;
    if (phase == SM_PHASE_READING)
        show_progress("reading", done, total, "B");
    else if (phase == SM_PHASE_GENERATING)
        show_progress("generating", done, total, "edges");
    else if (phase == SM_PHASE_VERIFYING)
        show_progress("verifying", done, total, "pairs");
    else if (phase == SM_PHASE_MERGING)
        show_progress("merging", done, total, "rows");
    else
        show_progress("refining", done, total, NULL);
    return true;
}

void attach_terminal(sm_options *options, bool quiet)
{
    bar.quiet = quiet;
    bar.enabled = !quiet && is_capable_terminal(stderr);
    sm_options_on_notice(options, on_notice, NULL);
    sm_options_on_progress(options, show_phase, NULL);
}

void say_graph(const cli_run *run)
{
    uint64_t loops = fact_of(run, SM_SOURCE_DROPPED_LOOPS);
    uint64_t zero = fact_of(run, SM_SOURCE_DROPPED_ZERO);
    uint64_t negative = fact_of(run, SM_SOURCE_DROPPED_NEGATIVE);
    const bool points = has_points(run);
    const uint64_t vertices = fact_of(run, SM_SOURCE_VERTICES),
                   edges = fact_of(run, SM_SOURCE_EDGES);
    if (points) {
        say("graph     %s, %s", counted(vertices, "point", "points").text,
            counted(edges, "pair", "pairs").text);
        say("features  %s", list_features(run->source).text);
    } else {
        say("graph     %s, %s", counted(vertices, "vertex", "vertices").text,
            counted(edges, "edge", "edges").text);
    }
    uint64_t missing = fact_of(run, SM_SOURCE_DROPPED_MISSING);
    if (missing)
        say("dropped   %s with a missing value",
            counted(missing, points ? "row" : "edge", points ? "rows" : "edges").text);
    if (loops)
        say("dropped   %s", counted(loops, "loop", "loops").text);
    if (zero)
        say("dropped   %s of weight zero", counted(zero, "edge", "edges").text);
    if (negative)
        say("dropped   %s of negative weight, which would only lower the total",
            counted(negative, "edge", "edges").text);
}
