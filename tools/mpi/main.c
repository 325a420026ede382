/* shadowmatch-mpi: match and verify, with a range of the edge file, or a share of the pairs of
 * points, for each rank. */
#include "job.h"

#include "../cli/match.h"
#include "../cli/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static cli_totals totals;
static sm_verifier *verifier;
static bool again;

static bool on_progress(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    return show_phase(context, phase, done, total) && !job_has_failed();
}

static sm_status export_source(cli_run *run, const sm_channel *channel)
{
    return sm_source_export(run->source, channel, &run->error);
}

static sm_status merge_source(cli_run *run, const sm_channel *channel)
{
    return sm_source_merge(run->source, channel, &run->error);
}

static sm_status refuse_pipes(cli_run *run)
{
    for (size_t i = 0; i < run->operand_count; i++) {
        const char *path = run->operands[i];
        struct stat file;
        if (strcmp(path, "-") == 0 ||
            (stat(path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode)))
            return FAIL(
                run, SM_BAD_USAGE,
                "%s: every rank reads all the points, so they must be in a file, not a pipe",
                strcmp(path, "-") == 0 ? "standard input" : path);
    }
    return SM_OK;
}

/* Leaves run->source NULL unless the input is points. */
static sm_status open_share(cli_run *run)
{
    if (flag_value(run, "points"))
        TRY(refuse_pipes(run));
    TRY(open_if_points(run));
    return run->source ? sm_source_take_share(run->source, own_rank(), rank_count(), &run->error)
                       : SM_OK;
}

static sm_status open_range(cli_run *run)
{
    TRY(sm_source_open_range(&run->source, run->operands[0], own_rank(), rank_count(), run->options,
                             &run->error));
    TRY(gather(run, merge_source, export_source));
    return spread(run, merge_source, export_source);
}

static sm_status export_pass(cli_run *run, const sm_channel *channel)
{
    return sm_matcher_export(run->matcher, channel, &run->error);
}

static sm_status merge_pass(cli_run *run, const sm_channel *channel)
{
    return sm_matcher_merge(run->matcher, channel, &run->error);
}

static sm_status export_prices(cli_run *run, const sm_channel *channel)
{
    return sm_matcher_export_prices(run->matcher, channel, &run->error);
}

static sm_status import_prices(cli_run *run, const sm_channel *channel)
{
    return sm_matcher_import_prices(run->matcher, channel, &again, &run->error);
}

static sm_status end_pass(cli_run *run)
{
    const sm_status status = sm_matcher_end_pass(run->matcher, &again, &run->error);
    sm_matcher_explain(run->matcher, run->source, &run->error);
    return status;
}

static sm_status resume(cli_run *run)
{
    if (!has_goal(run))
        caution("--checkpoint has no effect on a single pass, as ranks save only between passes");
    TRY(sm_matcher_resume(run->matcher, run->source, &run->error));
    return spread(run, import_prices, export_prices);
}

static sm_status make_passes(cli_run *run)
{
    TRY(sm_matcher_new(&run->matcher, run->options, &run->error));
    if (flag_value(run, "checkpoint") && !has_points(run))
        TRY(resume(run));
    do {
        TRY(sm_matcher_drain(run->matcher, run->source, &run->error));
        TRY(gather(run, merge_pass, export_pass));
        if (own_rank() == 0)
            TRY(end_pass(run));
        TRY(spread(run, import_prices, export_prices));
    } while (again);
    return SM_OK;
}

static sm_status export_totals(cli_run *run, const sm_channel *channel)
{
    return channel->send(channel->context, &totals, sizeof totals, &run->error);
}

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* Every rank has all vertices. Of points, it has also read and dropped the same rows. */
static bool is_alike_on_all_ranks(size_t fact)
{
    return fact == SM_SOURCE_VERTICES || fact == SM_SOURCE_BIPARTITE || fact == SM_SOURCE_POINTS ||
           (fact == SM_SOURCE_DROPPED_MISSING && totals.facts[SM_SOURCE_POINTS]);
}

static sm_status merge_totals(cli_run *run, const sm_channel *channel)
{
    cli_totals other;
    TRY(channel->receive(channel->context, &other, sizeof other, &run->error));
    for (size_t fact = 0; fact < COUNT_OF(totals.facts); fact++) {
        if (fact == SM_SOURCE_USED_URING || fact == SM_SOURCE_USED_DIRECT_IO)
            totals.facts[fact] &= other.facts[fact];
        else if (!is_alike_on_all_ranks(fact))
            totals.facts[fact] += other.facts[fact];
    }
    totals.bytes_sent += other.bytes_sent;
    totals.most_traffic = larger(totals.most_traffic, other.most_traffic);
    totals.others_peak = larger(totals.others_peak, other.others_peak);
    return SM_OK;
}

static sm_status gather_totals(cli_run *run)
{
    totals = (cli_totals){rank_count(), bytes_sent(), bytes_sent() + bytes_received(),
                          .others_peak = own_rank() > 0 ? peak_resident_bytes() : 0};
    for (size_t fact = 0; fact < COUNT_OF(totals.facts); fact++)
        totals.facts[fact] = sm_source_get(run->source, (sm_source_fact)fact);
    /* An empty range says nothing of how the file is read. */
    if (own_rank() > 0 && totals.facts[SM_SOURCE_BYTES_READ] == 0)
        totals.facts[SM_SOURCE_USED_URING] = totals.facts[SM_SOURCE_USED_DIRECT_IO] = 1;
    run->totals = &totals;
    return gather(run, merge_totals, export_totals);
}

static sm_status call(cli_run *run, const sm_channel *channel)
{
    return channel->send(channel->context, &(char){0}, 1, &run->error);
}

static sm_status hear(cli_run *run, const sm_channel *channel)
{
    return channel->receive(channel->context, &(char){0}, 1, &run->error);
}

/* A job that has lost a rank will end non-zero, and so must not replace the old outputs. */
static sm_status call_the_roll(cli_run *run)
{
    TRY(spread(run, hear, call));
    return gather(run, hear, call);
}

static sm_status match(cli_run *run)
{
    if (own_rank() == 0)
        TRY(open_match_outputs(run));
    TRY(open_share(run));
    TRY(check_match_flags(run));
    if (!run->source)
        TRY(open_range(run));
    TRY(make_passes(run));
    TRY(gather_totals(run));
    if (own_rank() > 0)
        return call_the_roll(run);
    TRY(draft_match_outputs(run));
    TRY(call_the_roll(run));
    return publish_match_outputs(run);
}

static sm_status export_findings(cli_run *run, const sm_channel *channel)
{
    return sm_verifier_export(verifier, channel, &run->error);
}

static sm_status merge_findings(cli_run *run, const sm_channel *channel)
{
    return sm_verifier_merge(verifier, channel, &run->error);
}

static sm_status verify(cli_run *run)
{
    sm_file_info info;
    sm_proof proof;
    TRY(open_share(run));
    if (!run->source) {
        TRY(refuse_flags_for_points(run));
        TRY(open_range(run));
    }
    TRY(sm_verifier_new(&verifier, run->source, flag_value(run, "matching"),
                        flag_value(run, "certificate"), &run->error));
    TRY(sm_verifier_drain(verifier, &run->error));
    TRY(gather(run, merge_findings, export_findings));
    if (own_rank() == 0)
        TRY(sm_verifier_finish(verifier, &info, sizeof info, &proof, sizeof proof, &run->error));
    TRY(call_the_roll(run));
    if (own_rank() == 0)
        say_verified(run, &info, &proof);
    return SM_OK;
}

/* Without a process manager that it knows, Open MPI starts each task as a job of its own. */
static void warn_of_lone_tasks(void)
{
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    if (rank_count() == 1 && tasks && strcmp(tasks, "1") != 0)
        caution("srun started several tasks, but this one is alone in its MPI job and reads the "
                "whole file; try srun --mpi=pmix");
}

static sm_status execute(cli_run *run)
{
    attach_terminal(run->options, own_rank() > 0 || flag_value(run, "quiet"));
    sm_options_on_progress(run->options, on_progress, NULL);
    warn_of_lone_tasks();
    TRY(share_machine(run));
    return run->command->execute(run);
}

int main(int count, char **arguments)
{
    cli_command matching = match_command, verifying = verify_command;
    matching.synopsis = verifying.synopsis;
    matching.most_operands = 2;
    matching.execute = match;
    verifying.execute = verify;
    const cli_program program = {
        "shadowmatch-mpi",
        "Divides the passes over an edge file or points among the ranks of an MPI job",
        "mpirun -n 4 shadowmatch-mpi match graph.sme --exact -o matching.tsv",
        (const cli_command *const[]){&matching, &verifying, NULL}};

    cli_run run;
    bool answered;
    sm_status status = begin_run(&run, &program, count, arguments, &answered);
    if (answered)
        return end_run(&run, status);
    join_job();
    if (status == SM_OK)
        status = execute(&run);
    if (status != SM_OK)
        fail_job(&run, status);
    sm_verifier_free(verifier);
    const int code = end_run(&run, status);
    leave_job();
    return code;
}
