/* What divided passes are made of: parcels, and the best of two matchings. */
#include "result/matching.h"
#include "result/union.h"
#include "support/graphs.h"
#include "support/wire.h"

TEST(the_union_of_two_matchings_is_solved_exactly)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        sm_error error;
        graph edges = random_graph(seed, 10, 40, SMALL_INTEGERS);
        sm_edge_list lists[2] = {0};
        unsigned taken[2] = {0};
        const size_t count = edges.count;
        edges.count = 0;
        for (size_t i = 0; i < count; i++) {
            const sm_edge edge = {edges.u[i], edges.v[i], edges.weight[i]};
            const unsigned ends = 1U << edge.u | 1U << edge.v;
            if (taken[i % 2] & ends || edge.u == edge.v)
                continue;
            taken[i % 2] |= ends;
            assert_ok(sm_edge_list_add(&lists[i % 2], edge, &error));
            edges.u[edges.count] = edge.u;
            edges.v[edges.count] = edge.v;
            edges.weight[edges.count++] = edge.weight;
        }
        assert_ok(sm_best_of_union(&lists[0], &lists[1], 10, &error));
        const sm_matching best = {.list = lists[0], .weight = (double)sm_total_weight(&lists[0])};
        assert_is_matching_of(&best, &edges);
        assert_true(exact_weight(&best) == brute_force(&edges));
        sm_edge_list_free(&lists[0]);
        sm_edge_list_free(&lists[1]);
        free_graph(&edges);
    }
}

static sm_status count_bytes(void *total, const void *data, size_t size, sm_error *error)
{
    (void)data, (void)error;
    assert_in_range(size, 1, SM_LARGEST_MESSAGE);
    *(uint64_t *)total += size;
    return SM_OK;
}

TEST(a_parcel_of_any_size_travels_in_small_messages)
{
    enum { SIZE = 2 * SM_LARGEST_MESSAGE + 3 };
    sm_error error;
    sm_parcel parcel;
    uint64_t total = 0;
    char *sent = allocate(SIZE), *got = allocate(SIZE);
    for (size_t i = 0; i < SIZE; i++)
        sent[i] = (char)(i % 127);
    sm_parcel_init(&parcel, empty_channel(), SM_PARCEL_PASS);
    sm_parcel_put(&parcel, sent, SIZE);
    assert_ok(sm_parcel_send(&parcel, SM_OK, &error));
    for (sm_parcel_kind kind = SM_PARCEL_LABELS; kind <= SM_PARCEL_PASS; kind++) {
        wire.received = 0;
        sm_parcel_init(&parcel, &channel, kind);
        assert_int_equal(sm_parcel_get(&parcel, got, SIZE), kind == SM_PARCEL_PASS);
        assert_int_equal(sm_parcel_close(&parcel, SM_OK, NULL) == SM_OK, kind == SM_PARCEL_PASS);
    }
    assert_memory_equal(sent, got, SIZE);
    const sm_channel counter = {count_bytes, NULL, &total};
    sm_parcel_init(&parcel, &counter, SM_PARCEL_PASS);
    for (int i = 0; i < 1025; i++)
        sm_parcel_put(&parcel, sent, SIZE);
    assert_ok(sm_parcel_send(&parcel, SM_OK, &error));
    assert_true(total > (uint64_t)1025 * SIZE);
    free(sent);
    free(got);
}

RUN_TESTS(cmocka_unit_test(the_union_of_two_matchings_is_solved_exactly),
          cmocka_unit_test(a_parcel_of_any_size_travels_in_small_messages))
