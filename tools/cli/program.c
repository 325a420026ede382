/* Picks the command, and turns its status into a message and an exit code. */
#include "cli.h"
#include "signals.h"
#include "terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void set_error(cli_run *run, sm_status status, const char *format, ...)
{
    char text[sizeof run->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    run->error.status = status;
    sm_printable(run->error.message, sizeof run->error.message, text, strlen(text));
}

static void print_overview(const cli_program *program)
{
    printf("Usage: %s COMMAND [OPTION]... [FILE]...\n%s.\n\nCommands:\n", program->name,
           program->summary);
    for (const cli_command *const *each = program->commands; *each; each++)
        printf("  %-10s%s\n", (*each)->name, (*each)->summary);
    printf("\nExample:\n  %s\n\n`%s COMMAND --help` lists a command's options.\n"
           "Exit status: 0 success, 1 bad data, 2 wrong usage, 3 system failure.\n",
           program->example, program->name);
}

static sm_status find_command(cli_run *run, const char *name)
{
    suggestion near = {0};
    const cli_command *const *commands = run->program->commands;
    for (size_t i = 0; commands[i]; i++) {
        if (strcmp(commands[i]->name, name) == 0) {
            run->command = commands[i];
            return SM_OK;
        }
        suggest(&near, name, commands[i]->name);
    }
    suggest(&near, name, "--help");
    suggest(&near, name, "--version");
    if (near.best)
        return FAIL(run, SM_BAD_USAGE, "unknown command \"%s\"; did you mean %s?", name, near.best);
    return FAIL(run, SM_BAD_USAGE, "unknown command \"%s\"", name);
}

static sm_status parse_command(cli_run *run, int count, char **arguments, bool *answered)
{
    if (count < 2)
        return FAIL(run, SM_BAD_USAGE, "a command is needed");
    const char *name = arguments[1];
    if (!strcmp(name, "--version") || !strcmp(name, "-V")) {
        printf("%s %s\n", run->program->name, sm_version());
        *answered = true;
        return SM_OK;
    }
    if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
        *answered = true;
        if (count > 2)
            TRY(find_command(run, arguments[2]));
        if (run->command)
            print_help(run);
        else
            print_overview(run->program);
        return SM_OK;
    }
    TRY(find_command(run, name));
    TRY(sm_options_new(&run->options, &run->error));
    return parse_arguments(run, count - 2, arguments + 2, answered);
}

/* Otherwise a file opened later would become the closed stream, and receive messages. */
static void occupy_closed_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
            exit(SM_SYSTEM);
}

sm_status begin_run(cli_run *run, const cli_program *program, int count, char **arguments,
                    bool *answered)
{
    occupy_closed_streams();
#ifdef M_ARENA_MAX
    /* An arena for each thread would take 64 MiB of a limited address space. */
    mallopt(M_ARENA_MAX, 1);
#endif
    /* These become write errors, with a message. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    *run = (cli_run){program, .started = seconds_now()};
    *answered = false;
    return parse_command(run, count, arguments, answered);
}

void report_failure(const cli_run *run, sm_status status)
{
    complain(run->error.message);
    if (status == SM_BAD_USAGE)
        fprintf(stderr, "Try `%s %s%s--help`.\n", run->program->name,
                run->command ? run->command->name : "", run->command ? " " : "");
}

int end_run(cli_run *run, sm_status status)
{
    if (status == SM_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = FAIL(run, SM_SYSTEM, "standard output: cannot write: %s", strerror(errno));
    clear_progress();
    if (status != SM_OK)
        report_failure(run, status);
    close_outputs(run);
    if (status == SM_CANCELLED && is_asked_to_stop())
        stop_as_asked();
    sm_matching_free(run->matching);
    sm_matcher_free(run->matcher);
    sm_source_close(run->source);
    sm_options_free(run->options);
    free((void *)run->operands);
    return (int)status;
}
