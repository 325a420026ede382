/* MPI's own errors, and the death of a rank, end the job through the launcher. */
#include "job.h"

#include "../cli/terminal.h"
#include "cores.h"

#include <mpi.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { DATA_TAG, FAILURE_TAG };
enum { SECONDS_FOR_RANK_0 = 5 };

static struct {
    int rank, ranks;
    unsigned cores; /* this rank's part of its machine */
    uint64_t sent, received;
    bool failed;
    sm_error failure;
} job;

/* Every rank takes part, even one that is given --threads or is about to refuse its options. */
static unsigned divide_cores(MPI_Comm machine)
{
    int rank, count;
    MPI_Comm_rank(machine, &rank);
    MPI_Comm_size(machine, &count);
    allowance own, *all = calloc((size_t)count, sizeof *all);
    if (!all) {
        fputs("shadowmatch: out of memory\n", stderr);
        MPI_Abort(MPI_COMM_WORLD, SM_SYSTEM);
        _exit(SM_SYSTEM);
    }
    find_allowance(&own, "/proc/self/cgroup", "/sys/fs/cgroup");
    MPI_Allgather(&own, sizeof own, MPI_BYTE, all, sizeof own, MPI_BYTE, machine);
    const unsigned cores = cores_for_rank(all, (size_t)count, (size_t)rank);
    free(all);
    return cores;
}

void join_job(void)
{
    int provided;
    MPI_Comm machine;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &job.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &job.ranks);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    job.cores = divide_cores(machine);
    MPI_Comm_free(&machine);
}

sm_status share_machine(cli_run *run)
{
    char count[24];
    if (flag_value(run, "threads") || job.cores >= sm_default_threads())
        return SM_OK;
    snprintf(count, sizeof count, "%u", job.cores);
    return sm_options_set(run->options, "threads", count, &run->error);
}

void leave_job(void)
{
    MPI_Finalize();
}

uint64_t own_rank(void)
{
    return (uint64_t)job.rank;
}

uint64_t rank_count(void)
{
    return (uint64_t)job.ranks;
}

uint64_t bytes_sent(void)
{
    return job.sent;
}

uint64_t bytes_received(void)
{
    return job.received;
}

bool job_has_failed(void)
{
    int waiting = 0;
    MPI_Status message;
    if (job.rank == 0 && !job.failed)
        MPI_Iprobe(MPI_ANY_SOURCE, FAILURE_TAG, MPI_COMM_WORLD, &waiting, &message);
    if (waiting)
        MPI_Recv(&job.failure, sizeof job.failure, MPI_BYTE, message.MPI_SOURCE, FAILURE_TAG,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return job.failed |= waiting;
}

/* MPI_Wait would spin on a core that rank 0 may need for solving, and hear of no failure. A message
 * that is given up on may still use its buffer, so the job ends here. */
static void await(cli_run *run, MPI_Request request)
{
    const double began = seconds_now();
    for (int done;;) {
        MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
        if (done)
            return;
        if (job_has_failed())
            fail_job(run, SM_CANCELLED);
        const double nap = (seconds_now() - began) / 64;
        if (nap < 20e-6)
            sched_yield();
        else
            nanosleep(&(struct timespec){0, (long)((nap < 0.005 ? nap : 0.005) * 1e9)}, NULL);
    }
}

typedef struct peer {
    cli_run *run;
    int rank;
} peer;

static sm_status send_to(void *context, const void *data, size_t size, sm_error *error)
{
    (void)error;
    const peer *other = context;
    MPI_Request request;
    /* Synchronous, so that messages do not pile up at a rank that is busy with another. */
    MPI_Issend(data, (int)size, MPI_BYTE, other->rank, DATA_TAG, MPI_COMM_WORLD, &request);
    await(other->run, request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    job.sent += size;
    return SM_OK;
}

static sm_status receive_from(void *context, void *data, size_t size, sm_error *error)
{
    (void)error;
    const peer *other = context;
    MPI_Request request;
    MPI_Irecv(data, (int)size, MPI_BYTE, other->rank, DATA_TAG, MPI_COMM_WORLD, &request);
    await(other->run, request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    job.received += size;
    return SM_OK;
}

static sm_status exchange_with(int64_t rank, cli_run *run, exchange_fn exchange)
{
    return rank < job.ranks
               ? exchange(run, &(sm_channel){send_to, receive_from, &(peer){run, (int)rank}})
               : SM_OK;
}

/* The ranks from this one up to so many further are its subtree. */
static int64_t reach(void)
{
    int64_t distance = 1;
    while (distance < job.ranks && !(job.rank & distance))
        distance *= 2;
    return distance;
}

sm_status gather(cli_run *run, exchange_fn merge, exchange_fn export)
{
    for (int64_t distance = 1; distance < reach(); distance *= 2)
        TRY(exchange_with(job.rank + distance, run, merge));
    return job.rank > 0 ? exchange_with(job.rank - reach(), run, export) : SM_OK;
}

sm_status spread(cli_run *run, exchange_fn import, exchange_fn export)
{
    if (job.rank > 0)
        TRY(exchange_with(job.rank - reach(), run, import));
    for (int64_t distance = reach() / 2; distance > 0; distance /= 2)
        TRY(exchange_with(job.rank + distance, run, export));
    return SM_OK;
}

static void name_rank(cli_run *run, sm_status status)
{
    char machine[MPI_MAX_PROCESSOR_NAME];
    int length;
    const sm_error cause = run->error;
    MPI_Get_processor_name(machine, &length);
    set_error(run, status, "rank %d on %s: %s", job.rank, machine, cause.message);
}

/* Returns only if rank 0 does not end the job, as when its own disk hangs. */
static void tell_rank_0(const sm_error *failure)
{
    static MPI_Request request;
    MPI_Isend(failure, sizeof *failure, MPI_BYTE, 0, FAILURE_TAG, MPI_COMM_WORLD, &request);
    for (const double began = seconds_now(); seconds_now() < began + SECONDS_FOR_RANK_0;) {
        int done;
        MPI_Test(&request, &done, MPI_STATUS_IGNORE);
        nanosleep(&(struct timespec){0, 1000000}, NULL);
    }
}

void fail_job(cli_run *run, sm_status status)
{
    if (status == SM_CANCELLED)
        run->error = job.failure;
    else if (status != SM_BAD_USAGE || job.rank > 0)
        name_rank(run, status);
    if (job.rank > 0)
        tell_rank_0(&run->error);
    report_failure(run, run->error.status);
    close_outputs(run);
    signal(SIGTERM, SIG_DFL); /* the launcher's would add a second message */
    MPI_Abort(MPI_COMM_WORLD, (int)run->error.status);
    _exit((int)run->error.status);
}
