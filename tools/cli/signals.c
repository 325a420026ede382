#include "signals.h"

#include "terminal.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* One signal may come twice, as timeout(1) sends it to its child and then to the group. */
#define SECONDS_OF_AN_ECHO 0.25

static _Atomic(const char *) temporaries[MAX_OUTPUTS];
static atomic_bool puts_off;
static atomic_int asked_by;
static _Atomic double asked_at;

/* A terminal has just echoed ^C. */
static void write_line(const char *line)
{
    line += !isatty(STDERR_FILENO);
    ssize_t ignored = write(STDERR_FILENO, line, strlen(line));
    (void)ignored;
}

static void die_by(int number)
{
    for (size_t i = 0; i < MAX_OUTPUTS; i++)
        if (temporaries[i])
            unlink(temporaries[i]);
    signal(number, SIG_DFL);
    raise(number);
}

static void on_signal(int number)
{
    const int saved = errno;
    if (puts_off && !asked_by) {
        asked_at = seconds_now();
        asked_by = number;
        if (number == SIGINT)
            write_line("\nshadowmatch: stopping at a checkpoint; Ctrl-C again stops at once\n");
    } else if (!puts_off || (number == SIGINT && seconds_now() > asked_at + SECONDS_OF_AN_ECHO)) {
        write_line("\nshadowmatch: interrupted by a signal\n");
        die_by(number);
    }
    errno = saved;
}

void catch_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction before, action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
        /* Under nohup or in the background, a signal that is ignored stays so. */
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
}

void set_temporary(size_t index, const char *path)
{
    temporaries[index] = path;
}

void put_off_signals(void)
{
    puts_off = true;
}

bool is_asked_to_stop(void)
{
    return asked_by != 0;
}

/* The first process of a container is not ended by its own signals. */
void stop_as_asked(void)
{
    die_by(asked_by);
    _exit(128 + asked_by);
}
