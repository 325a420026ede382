/* shadowmatch verify. */
#include "terminal.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static void say_rules(const char *certificate, const sm_proof *proof)
{
    const struct {
        uint64_t count;
        const char *one, *many;
    } kinds[] = {{proof->minimums, "minimum", "minimums"},
                 {proof->forced_pairs, "forced pair", "forced pairs"},
                 {proof->forbidden_pairs, "forbidden pair", "forbidden pairs"}};
    char list[256] = "";
    for (size_t i = 0, at = 0; i < COUNT_OF(kinds); i++, at = strlen(list))
        if (kinds[i].count > 0)
            snprintf(list + at, sizeof list - at, "%s%s", at ? ", " : "",
                     counted(kinds[i].count, kinds[i].one, kinds[i].many).text);
    const char *spread = proof->spread == SM_PROOF_SPREADS_SOURCES   ? "a spread over the sources"
                         : proof->spread == SM_PROOF_SPREADS_TARGETS ? "a spread over the targets"
                                                                     : "";
    if (*list || *spread)
        say("%s: assumes %s%s%s%s", certificate, list, *list && *spread ? ", " : "", spread,
            proof->own_rules ? "; give the rules as options to hold it to yours" : "");
}

static void say_bound(const char *certificate, const sm_proof *proof, const char *matching)
{
    const double value = proof->minimizes ? proof->lower_bound : proof->upper_bound;
    const char *limit = proof->minimizes ? "costs less" : "weighs more";
    char bound[SM_NUMBER_SIZE];
    const char *covers =
        proof->minimums || proof->forced_pairs || proof->forbidden_pairs || proof->spread
            ? "holds under those rules"
            : "covers every edge";
    if (proof->spread && !matching) {
        say("%s: %s; its bound depends on the loads, so it needs a --matching", certificate,
            covers);
        return;
    }
    if (!isfinite(value)) {
        say("%s: %s; its bound is beyond the range of a double", certificate, covers);
        return;
    }
    sm_format_number(bound, value);
    if (proof->spread)
        say("%s: %s, so no matching with %s and as even a spread %s than %s", certificate, covers,
            counted(proof->pairs, "pair", "pairs").text, limit, bound);
    else if (isinf(proof->unmatched_cost))
        say("%s: %s, so no matching has more than %s, and none with %" PRIu64 " %s than %s",
            certificate, covers, counted(proof->most_pairs, "pair", "pairs").text,
            matching ? proof->pairs : proof->most_pairs, limit, bound);
    else if (proof->minimizes)
        say("%s: %s, so with %.10g for each that is left out, no matching %s than %s", certificate,
            covers, proof->unmatched_cost, limit, bound);
    else
        say("%s: %s, so no matching %s than %s", certificate, covers, limit, bound);
}

static void say_loss(const sm_proof *proof, const char *matching)
{
    char loss[SM_NUMBER_SIZE];
    if (!isfinite(proof->possible_loss)) {
        say("%s: not proved optimal; the possible loss is beyond the range of a double", matching);
        return;
    }
    sm_format_number(loss, proof->possible_loss);
    say("%s: not proved optimal; the possible loss is %s, in the weights' units", matching, loss);
}

static void say_proof(const char *certificate, const sm_proof *proof, const char *matching)
{
    if (proof->own_capacities)
        say("%s: took its capacities as stated; --capacity holds it to yours", certificate);
    say_rules(certificate, proof);
    say_bound(certificate, proof, matching);
    if (!matching)
        return;
    if (proof->optimal) {
        say("%s: proved to be 100%% of the optimum", matching);
        return;
    }
    if (proof->spread && isinf(proof->possible_loss)) {
        say("%s: not proved to have the most pairs and the most even spread", matching);
        return;
    }
    if (isinf(proof->unmatched_cost) && proof->pairs < proof->most_pairs) {
        say("%s: not proved to have the most pairs", matching);
        return;
    }
    if (proof->minimizes || proof->weight < 0)
        say("%s: proved to be within %s of the optimum", matching, percentage(proof->gap).text);
    else
        say("%s: proved to be at least %s of the optimum", matching, share_within(proof->gap).text);
    say_loss(proof, matching);
}

static bool has_rule_to_obey(const cli_run *run)
{
    for (const cli_flag *flag = rule_flags; flag->name; flag++)
        if (flag_value(run, flag->name) && strcmp(flag->name, "spread") != 0)
            return true;
    return false;
}

void say_verified(const cli_run *run, const sm_file_info *info, const sm_proof *proof)
{
    const char *matching = flag_value(run, "matching");
    const char *certificate = flag_value(run, "certificate");
    double seconds = seconds_now() - run->started;
    const bool of_points = info->version == 0, two = run->operand_count > 1;
    if (of_points)
        say("%s%s%s: %s, %s; %s", run->operands[0], two ? " and " : "", two ? run->operands[1] : "",
            counted(info->vertices, "point", "points").text,
            counted(info->edges, "pair", "pairs").text, duration(seconds).text);
    else
        say("%s: intact, %s in %s; %s at %s/s", run->operands[0],
            counted(info->edges, "edge", "edges").text,
            counted(info->blocks, "block", "blocks").text, duration(seconds).text,
            with_prefix((double)info->bytes / seconds, "B").text);
    if (matching)
        say("%s: a matching of %s", matching,
            of_points ? "these points, with the right distances"
                      : "this graph, with the right weights");
    if (matching && has_rule_to_obey(run))
        say("%s: obeys the minimums and the pairs that the options give", matching);
    if (matching && !certificate && flag_value(run, "spread"))
        say("%s: its spread is not checked, as that needs a --certificate", matching);
    if (certificate)
        say_proof(certificate, proof, matching);
}

sm_status open_if_points(cli_run *run)
{
    const char *path = run->operands[0];
    struct stat file;
    /* To look for TSPLIB in a pipe would use up the start of an edge file. */
    if (flag_value(run, "points") ||
        (strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISREG(file.st_mode))) {
        TRY(open_source(run, run->operand_count));
        if (has_points(run))
            return SM_OK;
        sm_source_close(run->source);
        run->source = NULL;
    }
    if (run->operand_count > 1)
        return FAIL(run, SM_BAD_USAGE, "%s takes one edge file, or two tables with --points",
                    run->command->name);
    return SM_OK;
}

/* An edge file is judged as it is stored. Labels are folded only to look up capacities. */
sm_status refuse_flags_for_points(cli_run *run)
{
    const cli_flag *const groups[] = {point_flags, input_flags};
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        for (const cli_flag *flag = groups[i]; flag->name; flag++)
            if (flag_value(run, flag->name) && strcmp(flag->name, "fold-labels") != 0)
                return FAIL(run, SM_BAD_USAGE, "verify takes --%s only with --points", flag->name);
    return SM_OK;
}

static sm_status verify_points(cli_run *run)
{
    sm_verifier *verifier;
    sm_file_info info;
    sm_proof proof;
    TRY(sm_verifier_new(&verifier, run->source, flag_value(run, "matching"),
                        flag_value(run, "certificate"), &run->error));
    sm_status status = sm_verifier_drain(verifier, &run->error);
    if (status == SM_OK)
        status =
            sm_verifier_finish(verifier, &info, sizeof info, &proof, sizeof proof, &run->error);
    sm_verifier_free(verifier);
    if (status == SM_OK)
        say_verified(run, &info, &proof);
    return status;
}

static sm_status verify(cli_run *run)
{
    TRY(open_if_points(run));
    if (run->source)
        return verify_points(run);
    TRY(refuse_flags_for_points(run));
    const char *path = run->operands[0], *matching = flag_value(run, "matching");
    const char *certificate = flag_value(run, "certificate");
    sm_file_info info;
    sm_proof proof = {0};
    TRY(certificate ? sm_verify_certificate(path, matching, certificate, run->options, &info,
                                            sizeof info, &proof, sizeof proof, &run->error)
                    : sm_verify(path, matching, run->options, &info, sizeof info, &run->error));
    say_verified(run, &info, &proof);
    return SM_OK;
}

static const cli_flag verify_flags[] = {
    {"matching", 0, "FILE", "also check that this is a matching of the graph", true},
    {"certificate", 0, "FILE", "also check this proof of a bound", true},
    {0},
};

const cli_command verify_command = {
    .name = "verify",
    .synopsis = "FILE.sme|POINTS [POINTS] [OPTION]...",
    .summary = "Check an edge file, a matching or a certificate",
    .example = "graph.sme --matching matching.tsv --certificate proof.tsv",
    .least_operands = 1,
    .most_operands = 2,
    .flags = {verify_flags, objective_flags, rule_flags, point_flags, input_flags, reading_flags,
              common_flags},
    .execute = verify,
};
