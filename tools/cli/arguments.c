/* GNU-style arguments. Abbreviations are refused: a later option could make them ambiguous and
 * break a script. */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 40 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

void suggest(suggestion *so_far, const char *typed, const char *candidate)
{
    size_t typed_length = strcspn(typed, "="), length = strlen(candidate);
    if (typed_length > LONGEST_WORD || length > LONGEST_WORD)
        return;
    bool prefix = least(typed_length, length) >= 3 &&
                  strncmp(typed, candidate, least(typed_length, length)) == 0;
    size_t distance = edit_distance(typed, typed_length, candidate, length);
    distance = prefix ? least(distance, 2) : distance;
    if ((prefix || distance <= (length + 1) / 3) && (!so_far->best || distance < so_far->distance))
        *so_far = (suggestion){candidate, distance};
}

static sm_status find_flag(cli_run *run, const char *argument, const cli_flag **found)
{
    const bool is_long = argument[1] == '-';
    const char *name = argument + 1 + is_long;
    const size_t length = strcspn(name, "=");
    const cli_flag *const *groups = run->command->flags;
    suggestion near = {0};
    *found = NULL;
    for (size_t group = 0; group < MAX_FLAG_GROUPS && groups[group]; group++)
        for (const cli_flag *entry = groups[group]; entry->name; entry++) {
            suggest(&near, name, entry->name);
            if (is_long ? strlen(entry->name) == length && !strncmp(entry->name, name, length)
                        : entry->letter == *name && (entry->argument || !name[1]))
                *found = entry;
        }
    /* -output is a slip for --output, and not a file called "utput". */
    if (*found && (is_long || length == 1 || !near.best || near.distance > 0))
        return SM_OK;
    if (near.best)
        return FAIL(run, SM_BAD_USAGE, "unknown option %s; did you mean --%s?", argument,
                    near.best);
    return FAIL(run, SM_BAD_USAGE, "unknown option %s for %s", argument, run->command->name);
}

static sm_status apply(cli_run *run, const cli_flag *entry, const char *value)
{
    size_t slot = 0;
    while (slot < run->given_count && run->given[slot].flag != entry)
        slot++;
    run->given_count += slot == run->given_count;
    run->given[slot].flag = entry;
    run->given[slot].value = value;
    if (entry->own)
        return SM_OK;
    bool negated = strncmp(entry->name, "no-", 3) == 0;
    return sm_options_set(run->options, entry->name + (negated ? 3 : 0), negated ? "no" : value,
                          &run->error);
}

/* Moves `at` past the flag's value if that is the next argument. */
static sm_status parse_flag(cli_run *run, int count, char **arguments, int *at)
{
    const char *argument = arguments[*at];
    const cli_flag *entry;
    TRY(find_flag(run, argument, &entry));
    const char *equals = strchr(argument, '=');
    const char *attached = argument[1] != '-' ? (argument[2] ? argument + 2 : NULL)
                           : equals           ? equals + 1
                                              : NULL;
    if (!entry->argument)
        return attached ? FAIL(run, SM_BAD_USAGE, "--%s takes no value", entry->name)
                        : apply(run, entry, "yes");
    if (!attached && *at + 1 == count)
        return FAIL(run, SM_BAD_USAGE, "%s needs a value, %s", argument, entry->argument);
    return apply(run, entry, attached ? attached : arguments[++*at]);
}

sm_status parse_arguments(cli_run *run, int count, char **arguments, bool *done)
{
    const cli_command *command = run->command;
    size_t size = ((size_t)count + 1) * sizeof *run->operands;
    run->operands = malloc(size);
    if (!run->operands)
        return FAIL(run, SM_SYSTEM, "out of memory: %zu bytes needed for the arguments", size);
    bool flags_ended = false;
    for (int at = 0; at < count; at++) {
        const char *argument = arguments[at];
        if (flags_ended || argument[0] != '-' || !argument[1])
            run->operands[run->operand_count++] = argument;
        else if (strcmp(argument, "--") == 0)
            flags_ended = true;
        else
            TRY(parse_flag(run, count, arguments, &at));
    }
    *done = flag_value(run, "help") || flag_value(run, "version");
    if (flag_value(run, "help"))
        print_help(run);
    else if (*done)
        printf("%s %s\n", run->program->name, sm_version());
    else if (run->operand_count < command->least_operands)
        return FAIL(run, SM_BAD_USAGE, "%s needs an input file", command->name);
    else if (run->operand_count > command->most_operands)
        return FAIL(run, SM_BAD_USAGE, "%s has no use for \"%s\"", command->name,
                    run->operands[command->most_operands]);
    return SM_OK;
}

const char *flag_value(const cli_run *run, const char *name)
{
    for (size_t i = 0; i < run->given_count; i++)
        if (strcmp(run->given[i].flag->name, name) == 0)
            return run->given[i].value;
    return NULL;
}

sm_status flag_count(cli_run *run, const char *name, uint64_t *count)
{
    const char *value = flag_value(run, name);
    if (value && !sm_parse_count(value, count))
        return FAIL(run, SM_BAD_USAGE, "%s \"%s\" is not a whole number such as 1000 or 8M", name,
                    value);
    return SM_OK;
}

sm_status require_flag(cli_run *run, const char *name)
{
    return flag_value(run, name)
               ? SM_OK
               : FAIL(run, SM_BAD_USAGE, "%s needs --%s", run->command->name, name);
}
