/* A run's output files: kept apart from its inputs, and removed if a signal ends it. */
#include "cli.h"
#include "signals.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *paths[MAX_OUTPUTS];

/* A file, or a name in a folder if there is no such file yet. */
typedef struct identity {
    bool known;
    struct stat status;
    const char *name;
} identity;

static identity identify(const char *path, int stream)
{
    identity result = {.name = ""};
    if ((strcmp(path, "-") == 0 ? fstat(stream, &result.status) : stat(path, &result.status)) ==
        0) {
        /* A terminal, a socket or /dev/null may well serve twice. */
        result.known = !S_ISCHR(result.status.st_mode) && !S_ISSOCK(result.status.st_mode);
        return result;
    }
    char folder[PATH_MAX];
    const char *slash = strrchr(path, '/');
    result.name = slash ? slash + 1 : path;
    snprintf(folder, sizeof folder, "%.*s.", (int)(result.name - path), path);
    result.known = stat(folder, &result.status) == 0;
    return result;
}

static bool same(identity a, identity b)
{
    return a.known && b.known && a.status.st_dev == b.status.st_dev &&
           a.status.st_ino == b.status.st_ino && strcmp(a.name, b.name) == 0;
}

/* There, the next run would read it as a part. */
static bool lies_among_parts(const char *path, const char *input)
{
    char folder[PATH_MAX];
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    snprintf(folder, sizeof folder, "%.*s.", (int)(name - path), path);
    return strcmp(path, "-") != 0 && !strchr("_.", *name) &&
           same(identify(folder, STDOUT_FILENO), identify(input, STDIN_FILENO));
}

/* What the flag's file holds, or NULL if it names no input. */
static const char *content_of(const cli_flag *flag)
{
    return strstr(flag->name, "capacity")                                          ? "capacities"
           : strstr(flag->name, "minimum")                                         ? "minimums"
           : strcmp(flag->name, "forbid") == 0 || strcmp(flag->name, "force") == 0 ? "pairs"
                                                                                   : NULL;
}

sm_status check_output_path(cli_run *run, const char *path)
{
    identity target = identify(path, STDOUT_FILENO);
    for (size_t i = 0; i < run->operand_count; i++)
        if (same(target, identify(run->operands[i], STDIN_FILENO)))
            return FAIL(run, SM_BAD_USAGE, "%s: the output would overwrite this input",
                        run->operands[i]);
    for (size_t i = 0; i < run->given_count; i++)
        if (content_of(run->given[i].flag) && access(run->given[i].value, F_OK) == 0 &&
            same(target, identify(run->given[i].value, STDIN_FILENO)))
            return FAIL(run, SM_BAD_USAGE, "%s: the output would overwrite these %s", path,
                        content_of(run->given[i].flag));
    for (size_t i = 0; i < run->operand_count; i++)
        if (lies_among_parts(path, run->operands[i]))
            return FAIL(run, SM_BAD_USAGE, "%s: the output would be one of the parts in %s", path,
                        run->operands[i]);
    for (size_t i = 0; i < MAX_OUTPUTS; i++)
        if (paths[i] && S_ISREG(target.status.st_mode) + S_ISDIR(target.status.st_mode) &&
            same(target, identify(paths[i], STDOUT_FILENO)) && strcmp(path, "-") != 0)
            return FAIL(run, SM_BAD_USAGE, "%s: two outputs cannot share one file", path);
    return SM_OK;
}

sm_status open_output(cli_run *run, size_t index, const char *path)
{
    TRY(check_output_path(run, path));
    catch_signals();
    TRY(sm_output_open(&run->outputs[index], path, &run->error));
    paths[index] = path;
    set_temporary(index, sm_output_temporary_path(run->outputs[index]));
    return SM_OK;
}

void close_outputs(cli_run *run)
{
    for (size_t i = 0; i < MAX_OUTPUTS; i++) {
        set_temporary(i, NULL);
        sm_output_close(run->outputs[i]);
        run->outputs[i] = NULL;
    }
}
