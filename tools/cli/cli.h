/* What the commands share. The program uses the public API alone. */
#ifndef SM_CLI_H
#define SM_CLI_H

#include <shadowmatch/shadowmatch.h>

#include <inttypes.h>
#include <stdio.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Returns a failure to the caller. Use it only where there is nothing to release. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        sm_status tried = (call);                                                                  \
        if (tried != SM_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

typedef struct cli_flag {
    const char *name;
    char letter;
    const char *argument; /* its name in the help; NULL for a switch */
    const char *help;
    bool own; /* read by the command; the others are library options */
} cli_flag;

enum { MAX_FLAG_GROUPS = 8, MAX_FLAGS = 96, MAX_OUTPUTS = 4 };

typedef struct cli_program {
    const char *name, *summary, *example;
    const struct cli_command *const *commands; /* the last is NULL */
} cli_program;

/* What the ranks of a job have done together. */
typedef struct cli_totals {
    uint64_t ranks, bytes_sent;
    uint64_t most_traffic; /* the bytes that one rank sent and received */
    uint64_t others_peak;  /* the most resident memory of a rank but the first */
    uint64_t facts[SM_SOURCE_EDGES_RESUMED + 1];
} cli_totals;

/* One run of a command. end_run releases whatever a command leaves here. */
typedef struct cli_run {
    const cli_program *program;
    const struct cli_command *command;
    const char **operands;
    size_t operand_count;
    struct {
        const cli_flag *flag;
        const char *value;
    } given[MAX_FLAGS];
    size_t given_count;
    double started;

    sm_options *options;
    sm_source *source;
    sm_matcher *matcher;
    sm_matching *matching;
    sm_output *outputs[MAX_OUTPUTS];
    const cli_totals *totals; /* or NULL */
    sm_error error;
} cli_run;

typedef struct cli_command {
    const char *name, *synopsis, *summary, *example;
    size_t least_operands, most_operands;
    const cli_flag *flags[MAX_FLAG_GROUPS]; /* each group ends with a zeroed flag */
    sm_status (*execute)(cli_run *run);
} cli_command;

extern const cli_command convert_command, match_command, verify_command, info_command, dump_command,
    generate_command, bench_command;
extern const cli_flag writing_flags[], input_flags[], point_flags[], objective_flags[],
    rule_flags[], reading_flags[], common_flags[];

/* Reads the command line. `answered` is set if there is no command to execute, as after --help. */
sm_status begin_run(cli_run *run, const cli_program *program, int count, char **arguments,
                    bool *answered);

/* Reports any failure, and gives the exit code. */
int end_run(cli_run *run, sm_status status);
void report_failure(const cli_run *run, sm_status status);

/* Of the source, or of those of all ranks. */
static inline uint64_t fact_of(const cli_run *run, sm_source_fact fact)
{
    return run->totals ? run->totals->facts[fact] : sm_source_get(run->source, fact);
}

/* Fills run->error, escaping whatever a terminal would act on. */
PRINTF_LIKE(3) void set_error(cli_run *run, sm_status status, const char *format, ...);
#define FAIL(run, status, ...) (set_error(run, status, __VA_ARGS__), (sm_status)(status))

/* Sets run->options and the operands. `done` is set if --help or --version was answered. */
sm_status parse_arguments(cli_run *run, int count, char **arguments, bool *done);

/* The last value given for a flag, "yes" for a switch, or NULL. */
const char *flag_value(const cli_run *run, const char *name);

sm_status require_flag(cli_run *run, const char *name);

/* Leaves the count alone if the flag was not given. */
sm_status flag_count(cli_run *run, const char *name, uint64_t *count);

/* Keeps in `best` the candidate nearest to a mistyped word, if any is near. */
typedef struct suggestion {
    const char *best;
    size_t distance;
} suggestion;
void suggest(suggestion *so_far, const char *typed, const char *candidate);

void print_help(const cli_run *run);

/* Opens so many of the operands as run->source. If they turn out to be points, run->options says
 * so. */
sm_status open_source(cli_run *run, size_t operands);

/* TSPLIB counts once the source is open. */
bool has_points(const cli_run *run);
bool minimizes(const cli_run *run);

/* Opens outputs[index], unless it is an input or the other output. An interrupted run leaves no
 * temporary file. */
sm_status open_output(cli_run *run, size_t index, const char *path);

/* The checks of that, for a file that the library writes. */
sm_status check_output_path(cli_run *run, const char *path);
void close_outputs(cli_run *run);

/* Writes run->source to the file that --output names. */
sm_status write_edge_file(cli_run *run);

/* Opens run->source if the operands are points. Otherwise they must be one edge file. */
sm_status open_if_points(cli_run *run);

/* For verify, once its input has turned out not to be points. */
sm_status refuse_flags_for_points(cli_run *run);

/* The summary of a verification that has succeeded. */
void say_verified(const cli_run *run, const sm_file_info *info, const sm_proof *proof);

#endif
