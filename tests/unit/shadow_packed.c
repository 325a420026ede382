/* Blocks that stay packed until the single pass needs their edges, against the plain edges. */
#include "source/source.h"
#include "support/graphs.h"

enum { EDGES = 2500 }; /* two whole pieces and a ragged one */

typedef struct block {
    sm_block header;
    char *payload;
} block;

static block encode(const graph *edges)
{
    static uint64_t scratch[EDGES];
    static char payload[EDGES * 16 + 256];
    const sm_batch all = slice_of(edges, 0, edges->count);
    block result = {0};
    result.header.vertices =
        sm_edge_block_encode(&all, SM_SIMD_NONE, scratch, payload, &result.header);
    result.payload = memcpy(allocate(result.header.size), payload, result.header.size);
    return result;
}

static sm_status check(const block *encoded, sm_edge_limits limits, sm_simd simd,
                       sm_edge_columns *packed, sm_error *error)
{
    SM_TRY(sm_edge_block_open(&encoded->header, encoded->payload, sm_simd_available(simd), packed,
                              error));
    return sm_edge_columns_check(packed, limits, NULL, error);
}

TEST(parts_of_every_width_unpack_on_every_path)
{
    static sm_edge_buffer part;
    for (unsigned width = 1; width <= 32; width++) {
        graph edges = random_graph(width, UINT32_MAX >> (32 - width) | 2, EDGES,
                                   (weights)(width % WEIGHT_KINDS));
        const block encoded = encode(&edges);
        for (sm_simd simd = SM_SIMD_NONE; simd <= SM_SIMD_AVX512; simd++) {
            sm_error error;
            sm_edge_columns packed;
            assert_ok(check(&encoded, (sm_edge_limits){.vertices = edges.vertices}, simd, &packed,
                            &error));
            for (size_t first = 0; first < EDGES; first += part.count) {
                sm_edge_columns_unpack(&packed, first, width % 2 ? 64 : 2048, &part);
                assert_memory_equal(part.u, edges.u + first, part.count * sizeof *part.u);
                assert_memory_equal(part.v, edges.v + first, part.count * sizeof *part.v);
                assert_memory_equal(part.weight, edges.weight + first, part.count * sizeof(double));
            }
        }
        free(encoded.payload);
        free_graph(&edges);
    }
}

TEST(a_fault_is_found_in_any_piece)
{
    enum { VERTICES = 64, FAULTS = 4 };
    static const char *const messages[FAULTS] = {"out of range", "a loop", "zero", "left to right"};
    static const uint8_t odd_ones[VERTICES / 8] = {0xAA, 0xAA, 0xAA, 0xAA, 0xAA, 0xAA, 0xAA, 0xAA};
    for (uint64_t seed = 0; seed < 120; seed++) {
        graph edges = random_graph(seed, VERTICES, EDGES, UNIFORM);
        for (size_t i = 0; i < EDGES; i++) {
            edges.u[i] &= ~1U;
            edges.v[i] |= 1;
        }
        const size_t at = sm_mix(seed) % EDGES, fault = seed % FAULTS;
        const uint32_t ends[FAULTS] = {VERTICES + 1, edges.u[at], edges.v[at], edges.u[at] ^ 2};
        edges.v[at] = ends[fault];
        edges.weight[at] *= fault != 2;
        const block encoded = encode(&edges);
        sm_error error;
        sm_edge_columns packed;
        assert_int_equal(check(&encoded, (sm_edge_limits){VERTICES, false, odd_ones},
                               (sm_simd)(seed % 3), &packed, &error),
                         SM_BAD_DATA);
        assert_contains(error.message, messages[fault]);
        free(encoded.payload);
        free_graph(&edges);
    }
}

/* Long enough for the reader to come round to its first buffer again. */
static void write_long_file(void)
{
    sm_error error;
    sm_source *source;
    sm_output *output;
    assert_ok(sm_source_generate(&source, "uniform", 40000, 3500000, 1, NULL, &error));
    assert_ok(sm_output_open(&output, "long.sme", &error));
    assert_ok(sm_write_edge_file(output, source, &error));
    assert_ok(sm_output_commit(output, &error));
    sm_output_close(output);
    sm_source_close(source);
}

static sm_source *open_long_file(const char *settings)
{
    sm_error error;
    sm_source *source;
    sm_options *options = options_from(settings);
    assert_ok(sm_source_open(&source, (const char *[]){"long.sme"}, 1, options, &error));
    sm_options_free(options);
    return source;
}

static sm_matching *match_long_file(const char *settings, bool packed)
{
    sm_error error;
    sm_matching *matching;
    sm_source *source = open_long_file(settings);
    sm_matcher *matcher = matcher_from(settings);
    assert_ok(sm_matcher_drain(matcher, source, &error));
    assert_int_equal(source->upcoming.columns[0] != NULL, packed);
    assert_ok(sm_matcher_finish(matcher, &matching, &error));
    sm_matcher_free(matcher);
    sm_source_close(source);
    return matching;
}

TEST(the_matching_is_the_same_whoever_unpacks)
{
    static const char *const settings[] = {"threads=2", "threads=5", "threads=2 direct=no"};
    write_long_file();
    sm_matching *expected = match_long_file("threads=2 simd=none", false);
    for (size_t i = 0; i < SM_COUNT_OF(settings); i++) {
        sm_matching *matching =
            match_long_file(settings[i], sm_simd_available(SM_SIMD_AVX512) == SM_SIMD_AVX512);
        assert_same_matching(matching, expected);
        sm_matching_free(matching);
    }
    sm_matching_free(expected);
}

/* The reader gets as far ahead as it may, and is then stopped while it waits. */
TEST(a_packed_batch_lasts_until_the_next_is_taken)
{
    write_long_file();
    sm_source *source = open_long_file("threads=2"), *plain = open_long_file("threads=1");
    source->packed_below = UINT64_MAX;
    for (size_t taken = 0; taken < 45; taken++) {
        sm_error error;
        sm_batch batch, expected;
        assert_ok(sm_source_next(source, &batch, &error));
        assert_ok(sm_source_next(plain, &expected, &error));
        assert_true(source->packed && batch.count == expected.count);
        nanosleep(&(struct timespec){0, 2000000}, NULL);
        size_t first = 0;
        for (; sm_source_unpack(source, &batch); first += batch.count)
            assert_true(memcmp(batch.v, expected.v + first, batch.count * sizeof *batch.v) == 0);
        assert_int_equal(first, expected.count);
    }
    sm_source_close(source);
    sm_source_close(plain);
}

RUN_TESTS(cmocka_unit_test(parts_of_every_width_unpack_on_every_path),
          cmocka_unit_test(a_fault_is_found_in_any_piece),
          cmocka_unit_test(the_matching_is_the_same_whoever_unpacks),
          cmocka_unit_test(a_packed_batch_lasts_until_the_next_is_taken))
