/* What a person sees on standard error: messages, the summary and the progress bar. */
#ifndef SM_CLI_TERMINAL_H
#define SM_CLI_TERMINAL_H

#include "cli.h"

double seconds_now(void);

/* Routes the library's notices and progress here. */
void attach_terminal(sm_options *options, bool quiet);

/* A line of the summary, unless quiet. It is escaped, so it may hold users' text. */
PRINTF_LIKE(1) void say(const char *format, ...);
void caution(const char *message);
void complain(const char *message);

/* Drawn only on a terminal. `total` is 0 when unknown; a NULL unit shows no rate. */
void show_progress(const char *activity, uint64_t done, uint64_t total, const char *unit);
void clear_progress(void);

/* The same as a progress callback. */
bool show_phase(void *context, sm_phase phase, uint64_t done, uint64_t total);

/* False under NO_COLOR, on a dumb terminal and for anything but a terminal. */
bool uses_colour(FILE *stream);

/* A short text that lives to the end of the statement that asks for it. */
typedef struct phrase {
    char text[48];
} phrase;
phrase counted(uint64_t count, const char *one, const char *many);
phrase with_prefix(double amount, const char *unit); /* "3.21 GB" */
phrase duration(double seconds);
phrase percentage(double share); /* to two digits */
phrase share_within(double gap); /* "99.9987%", rounded down */

/* What was read and what was dropped. */
void say_graph(const cli_run *run);

#endif
