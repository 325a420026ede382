/* The steps of match that do not depend on who makes the passes. */
#ifndef SM_CLI_MATCH_H
#define SM_CLI_MATCH_H

#include "cli.h"

/* What the flags ask for. */
bool has_objective(const cli_run *run);
bool has_capacities(const cli_run *run);
bool rules_bind(const cli_run *run);
bool has_goal(const cli_run *run);
bool refines(const cli_run *run);

sm_status check_match_flags(cli_run *run);
sm_status open_match_outputs(cli_run *run);

/* Finishes the matcher, and writes what can still be taken back. */
sm_status draft_match_outputs(cli_run *run);

/* Prints the rest, replaces the files and gives the summary. */
sm_status publish_match_outputs(cli_run *run);

void say_summary(cli_run *run);

/* In all passes, by this run and not by one before its checkpoint. */
double edges_read(const cli_run *run);

const char *engine_of(const cli_run *run);
uint64_t peak_resident_bytes(void);

#endif
