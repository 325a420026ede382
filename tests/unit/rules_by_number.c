/* The functions of rules.h, on edges that are pushed. */
#include <shadowmatch/shadowmatch.h>

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static const sm_batch path = {3, (const uint32_t[]){0, 1, 2}, (const uint32_t[]){1, 2, 3},
                              (const double[]){-1, 9, 2}};
static const uint32_t numbers[] = {0, 1, 2}, ones[] = {1, 1, 1, 1, 1};

static sm_matcher *new_matcher(void)
{
    sm_matcher *matcher;
    assert_int_equal(sm_matcher_new(&matcher, NULL, NULL), SM_OK);
    return matcher;
}

/* Frees the matcher. */
static void assert_result(sm_matcher *matcher, double weight, const uint32_t expected[4])
{
    sm_matching *snapshot, *matching;
    uint32_t unused[4];
    assert_int_equal(sm_matcher_push(matcher, &path, NULL), SM_OK);
    assert_int_equal(sm_matcher_forbid(matcher, numbers, ones, 1, NULL), SM_BAD_USAGE);
    assert_int_equal(sm_matcher_snapshot(matcher, &snapshot, NULL), SM_OK);
    assert_int_equal(sm_matcher_finish(matcher, &matching, NULL), SM_OK);
    sm_matcher_free(matcher);
    assert_true(sm_matching_weight(snapshot) == weight && sm_matching_weight(matching) == weight);
    assert_int_equal(sm_matching_unused_of(matching, 0, 4, unused, NULL), SM_OK);
    assert_memory_equal(unused, expected, sizeof unused);
    assert_int_equal(sm_matching_unused_of(matching, 1, 4, unused, NULL), SM_BAD_USAGE);
    sm_matching_free(snapshot);
    sm_matching_free(matching);
}

static void each_rule_changes_the_result(void **state)
{
    (void)state;
    assert_result(new_matcher(), 9, (uint32_t[]){1, 0, 0, 1});
    sm_matcher *matcher = new_matcher();
    assert_int_equal(sm_matcher_forbid(matcher, numbers + 2, ones, 1, NULL), SM_OK);
    assert_result(matcher, 2, (uint32_t[]){1, 1, 0, 0});
    matcher = new_matcher();
    assert_int_equal(sm_matcher_force(matcher, numbers, ones, 1, NULL), SM_OK);
    assert_result(matcher, 1, (uint32_t[4]){0});
    matcher = new_matcher();
    assert_int_equal(sm_matcher_set_minimums(matcher, 0, 1, ones, NULL), SM_OK);
    assert_result(matcher, 1, (uint32_t[4]){0});
}

/* Frees the matcher. */
static void assert_needy(sm_matcher *matcher, uint32_t vertex, const char *words)
{
    sm_matching *matching;
    sm_infeasibility reason;
    sm_error error;
    assert_int_equal(sm_matcher_push(matcher, &path, NULL), SM_OK);
    assert_false(sm_matcher_infeasibility(matcher, &reason, sizeof reason));
    assert_int_equal(sm_matcher_snapshot(matcher, &matching, NULL), SM_BAD_DATA);
    assert_int_equal(sm_matcher_finish(matcher, &matching, &error), SM_BAD_DATA);
    assert_non_null(strstr(error.message, words));
    assert_true(sm_matcher_infeasibility(matcher, &reason, sizeof reason));
    assert_true(reason.need == 1 && reason.room == 0 && reason.needy_count == 1);
    assert_int_equal(reason.needy[0], vertex);
    sm_matcher_free(matcher);
}

static void the_reason_outlasts_the_failure(void **state)
{
    (void)state;
    sm_matcher *matcher = new_matcher();
    assert_int_equal(sm_matcher_set_minimums(matcher, 0, 1, ones, NULL), SM_OK);
    assert_int_equal(sm_matcher_forbid(matcher, numbers, ones, 1, NULL), SM_OK);
    assert_needy(matcher, 0, "this vertex (0) needs 1 pair");
    matcher = new_matcher();
    assert_int_equal(sm_matcher_set_minimums(matcher, 0, 5, ones, NULL), SM_OK);
    assert_needy(matcher, 4, "vertex \"4\" needs 1 pair");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_rule_changes_the_result),
                                       cmocka_unit_test(the_reason_outlasts_the_failure)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
