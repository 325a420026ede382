/* What SIGINT, SIGTERM and SIGHUP do: they end the program and leave no temporary file, at once or
 * after a checkpoint. */
#ifndef SM_CLI_SIGNALS_H
#define SM_CLI_SIGNALS_H

#include "cli.h"

void catch_signals(void);

/* Of outputs[index], or NULL. */
void set_temporary(size_t index, const char *path);

/* From now on a signal only asks for a stop, unless it is a second Ctrl-C. */
void put_off_signals(void);
bool is_asked_to_stop(void);

/* Ends the program by the signal that asked for that, so that a shell can tell. */
_Noreturn void stop_as_asked(void);

#endif
