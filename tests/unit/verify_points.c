/* The library's verifier on points: what the command line does not show. */
#include "support/test.h"

enum { POINTS = 3000 };

typedef struct watch {
    uint64_t calls, done, total, cancel_at;
} watch;

static bool on_progress(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    watch *self = context;
    if (phase != SM_PHASE_VERIFYING)
        return true;
    require(done >= self->done && done <= total, "the progress goes astray");
    self->done = done;
    self->total = total;
    return ++self->calls != self->cancel_at;
}

/* With no bonus, costs need no cover. */
static sm_status verify_share(watch *progress, uint64_t part, uint64_t parts, sm_error *failure)
{
    static double places[POINTS];
    for (size_t i = 0; i < POINTS; i++)
        places[i] = (double)i;
    const sm_point_column column = {"x", places, 1, NULL};
    sm_options *options = options_from("threads=2");
    sm_source *source;
    sm_verifier *verifier;
    sm_error error;
    sm_file_info info;
    sm_proof proof;
    write_text("proof.tsv", "certificate\t2\nobjective\tminimize\nunit\t2^0\nbonus\t0\nbound\t0\n");
    sm_options_on_progress(options, on_progress, progress);
    assert_ok(sm_source_points(&source, &(sm_point_table){"line", POINTS, 1, &column}, 1, options,
                               &error));
    assert_int_equal(sm_source_take_share(source, parts, parts, &error), SM_BAD_USAGE);
    assert_ok(sm_source_take_share(source, part, parts, &error));
    assert_ok(sm_verifier_new(&verifier, source, NULL, "proof.tsv", &error));
    const sm_status status = sm_verifier_drain(verifier, failure);
    assert_int_equal(sm_verifier_drain(verifier, &error), SM_BAD_USAGE);
    assert_int_equal(sm_verifier_finish(verifier, &info, sizeof info, &proof, sizeof proof, &error),
                     status == SM_OK && parts == 1 ? SM_OK : SM_BAD_USAGE);
    sm_verifier_free(verifier);
    sm_source_close(source);
    sm_options_free(options);
    return status;
}

TEST(the_shares_add_up_to_all_pairs)
{
    sm_error error;
    for (uint64_t parts = 1; parts <= 125; parts *= 5) {
        uint64_t pairs = 0;
        for (uint64_t part = 0; part < parts; part++) {
            watch progress = {0};
            assert_ok(verify_share(&progress, part, parts, &error));
            pairs += progress.total;
        }
        assert_int_equal(pairs, POINTS * (POINTS - 1) / 2);
    }
}

TEST(a_cancelled_verifier_gives_no_verdict)
{
    sm_error error;
    watch progress = {.cancel_at = 2};
    assert_int_equal(verify_share(&progress, 0, 1, &error), SM_CANCELLED);
    assert_int_equal(progress.calls, 2);
    assert_in_range(progress.done, 1, progress.total - 1);
}

RUN_TESTS(cmocka_unit_test(the_shares_add_up_to_all_pairs),
          cmocka_unit_test(a_cancelled_verifier_gives_no_verdict))
