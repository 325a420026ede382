/* The ranks of a job: a binomial tree of channels with rank 0 at its root, and one way to fail. */
#ifndef SM_MPI_JOB_H
#define SM_MPI_JOB_H

#include "../cli/cli.h"

/* Joins the other ranks. Unless the options say otherwise, those of one machine share its cores. */
void join_job(void);
sm_status share_machine(cli_run *run);
void leave_job(void);

uint64_t own_rank(void);
uint64_t rank_count(void);

/* Of this rank so far. */
uint64_t bytes_sent(void);
uint64_t bytes_received(void);

typedef sm_status (*exchange_fn)(cli_run *run, const sm_channel *channel);

/* Each rank merges those below it, in the order of their numbers, and exports to the one above. */
sm_status gather(cli_run *run, exchange_fn merge, exchange_fn export);

/* Each rank imports from the one above it, and exports to those below. */
sm_status spread(cli_run *run, exchange_fn import, exchange_fn export);

/* On rank 0: true once another rank has failed. */
bool job_has_failed(void);

/* Has rank 0 print the first failure that it hears of, and ends every rank. */
_Noreturn void fail_job(cli_run *run, sm_status status);

#endif
