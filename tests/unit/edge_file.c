/* Writing and reading sound edge files. */
#include "base/number.h"
#include "edgefile/column.h"
#include "edgefile/edge_block.h"
#include "edgefile/layout.h"
#include "support/graphs.h"

static sm_file_info describe(const char *path)
{
    sm_error error;
    sm_file_info info, verified;
    assert_ok(sm_describe(path, NULL, &info, sizeof info, &error));
    assert_ok(sm_verify(path, NULL, NULL, &verified, sizeof verified, &error));
    assert_memory_equal(&info, &verified, sizeof info);
    return info;
}

static void assert_dumps_as(const char *path, const char *settings, const char *expected_path)
{
    bytes expected = read_file(expected_path);
    reading got = read_graph(path, settings);
    require(got.status == SM_OK, "%s", got.error.message);
    assert_int_equal(got.text.size, expected.size);
    assert_memory_equal(got.text.data, expected.data, expected.size);
    free(got.text.data);
    free(expected.data);
}

static void assert_same_file(const char *one_path, const char *other_path)
{
    bytes one = read_file(one_path), other = read_file(other_path);
    assert_int_equal(one.size, other.size);
    assert_memory_equal(one.data, other.data, one.size);
    free(one.data);
    free(other.data);
}

TEST(columns_of_every_width_round_trip_on_every_path)
{
    uint64_t seed = 1, values[100];
    for (unsigned width = 0; width <= 64; width++)
        for (size_t count = 1; count <= 100; count += 3) {
            for (size_t i = 0; i < count; i++)
                values[i] = width ? sm_random(&seed) >> (64 - width) : 0;
            sm_column column = {.width = width, .count = count};
            char *stored = malloc(SM_COLUMN_HEADER_SIZE + sm_column_bytes(count, width));
            const char *cursor = stored, *end = sm_column_write(stored, &column, values);
            assert_int_equal(sm_column_read(&column, &cursor, end, count, NULL), SM_OK);
            assert_ptr_equal(cursor, end);
            uint32_t plain[100] = {0}, vector[100] = {0};
            if (width <= 32)
                assert_int_equal(
                    sm_column_unpack(&column, 0, plain, SM_SIMD_NONE),
                    sm_column_unpack(&column, 0, vector, sm_simd_available(SM_SIMD_AVX512)));
            for (size_t i = 0; i < count; i++)
                assert_true(sm_column_offset(&column, i) == values[i] &&
                            (width > 32 || (plain[i] == values[i] && vector[i] == values[i])));
            free(stored);
        }
}

TEST(weights_of_every_scale_are_encoded_alike_on_every_path)
{
    enum { COUNT = 203 };
    static uint64_t scratch[COUNT];
    static char payloads[2][32 * COUNT];
    uint32_t u[COUNT], v[COUNT];
    double weight[COUNT];
    for (uint64_t seed = 0, draws = 0; seed < seeds(2000); seed++) {
        sm_block blocks[2] = {0};
        for (size_t i = 0; i < COUNT; i++) {
            u[i] = (uint32_t)(sm_random(&draws) >> (32 + seed % 32));
            v[i] = u[i] + 1;
            weight[i] =
                (double)(sm_random(&draws) >> (10 + seed % 53)) / sm_powers_of_ten[seed % 7];
        }
        weight[seed % COUNT] *= seed % 5 == 0 ? -1 : seed % 5 == 1 ? 0.1 : 1;
        for (size_t path = 0; path < 2; path++)
            sm_edge_block_encode(&(sm_batch){COUNT, u, v, weight},
                                 path ? sm_simd_available(SM_SIMD_AVX512) : SM_SIMD_NONE, scratch,
                                 payloads[path], &blocks[path]);
        assert_int_equal(blocks[0].size, blocks[1].size);
        assert_memory_equal(payloads[0], payloads[1], blocks[0].size);
    }
}

TEST(graphs_round_trip_across_block_and_buffer_boundaries)
{
    static const char *const writing[] = {"block-edges=1", "block-edges=1000", "block-edges=64K"};
    static const char *const readings[] = {
        "buffer-size=4K queue-depth=1", "io=pread buffer-size=12K threads=1",
        "buffer-size=100K queue-depth=7 buffers=1 direct=no simd=none", ""};
    static const size_t counts[] = {300, 3001, 65537};
    for (uint64_t seed = 0; seed < WEIGHT_KINDS; seed++) {
        graph edges =
            random_graph(seed, 5000, counts[seed % 3], (weights)((seed + 1) % WEIGHT_KINDS));
        write_graph("graph.tsv", &edges);
        convert("graph.tsv", "graph.sme", writing[seed % 3]);
        assert_int_equal(describe("graph.sme").edges, edges.count);
        for (size_t i = 0; i < SM_COUNT_OF(readings); i++)
            assert_dumps_as("graph.sme", readings[i], "graph.tsv");
        free_graph(&edges);
    }
}

TEST(the_same_input_gives_the_same_bytes)
{
    graph edges = random_graph(1, 70000, 140000, SMALL_INTEGERS);
    write_graph("graph.tsv", &edges);
    convert("graph.tsv", "one.sme", "");
    convert("graph.tsv", "other.sme", "threads=1 buffer-size=4K simd=none io=pread");
    assert_same_file("one.sme", "other.sme");
    convert("graph.tsv", "small.sme", "block-edges=100");
    convert("small.sme", "other.sme", "");
    assert_same_file("one.sme", "other.sme");
    free_graph(&edges);
}

TEST(long_labels_fill_several_blocks)
{
    FILE *file = fopen("long.tsv", "w");
    require(file, "cannot write");
    for (int i = 0; i < 100; i++)
        fprintf(file, "%065535d\t%d\t1\n", i, i);
    fclose(file);
    convert("long.tsv", "long.sme", "");
    assert_true(describe("long.sme").blocks > 6);
    assert_dumps_as("long.sme", "", "long.tsv");
}

TEST(many_names_and_sparse_numbers_come_back)
{
    FILE *file = fopen("names.tsv", "w");
    require(file, "cannot write");
    for (uint64_t i = 0; i < 150000; i++) {
        int u = (int)(sm_mix(i) % 40000), v = (int)(sm_mix(~i) % 40000);
        fprintf(file, i / 1000 % 2 && i % 7 ? "1%d000000\t2%d000000\t1\n" : "ann%d\tbob %d\t2\n", u,
                v);
    }
    fclose(file);
    convert("names.tsv", "names.sme", "");
    assert_true(describe("names.sme").vertices > 100000);
    assert_dumps_as("names.sme", "", "names.tsv");
    assert_dumps_as("names.sme", "bipartite=yes", "names.tsv");
}

TEST(a_million_vertices_cost_at_most_ten_bytes_an_edge)
{
    enum { EDGES = 1 << 20 };
    if (is_slow_build())
        skip();
    graph edges = random_graph(1, 1 << 20, EDGES, UNIT);
    for (int kind = 0; kind < 3; kind++) {
        for (size_t i = 0; kind > 0 && i < EDGES; i++)
            edges.weight[i] = kind == 1 ? (double)(1 + sm_mix(i) % 999999) / 1e6
                                        : (double)(1 + (sm_mix(i) >> 40)) * 0x1p-24;
        char *records = allocate(24 * (size_t)EDGES);
        for (size_t i = 0; i < EDGES; i++)
            memcpy(records + 24 * i,
                   (uint64_t[]){edges.u[i], edges.v[i], sm_bits_of(edges.weight[i])}, 24);
        write_file("graph.raw", records, 24 * (size_t)EDGES);
        convert("graph.raw", "graph.sme", "format=u64u64f64");
        sm_file_info info = describe("graph.sme");
        assert_int_equal(kind == 0   ? info.constant_blocks
                         : kind == 1 ? info.decimal_blocks
                                     : info.f32_blocks,
                         16);
        assert_in_range(info.bytes - info.vertices * 20 / 8, 0, (kind ? 10 : 6) * EDGES);
        free(records);
    }
    free_graph(&edges);
}

/* As docs/format.md describes it, with more blocks than one index block lists. */
TEST(the_index_leads_to_any_block)
{
    graph edges = random_graph(1, 50, 66000, UNIT);
    write_graph("graph.tsv", &edges);
    convert("graph.tsv", "graph.sme", "block-edges=1");
    bytes file = read_file("graph.sme");
    uint64_t index = sm_load64(file.data + file.size - 48),
             blocks = sm_load64(file.data + file.size - 40);
    assert_int_equal(blocks, describe("graph.sme").blocks);
    for (uint64_t i = 0; i < blocks; i++) {
        const char *block = file.data + sm_load64(file.data + index + 64 * (i / 65536 + 1) + 8 * i);
        assert_true(sm_block_header_is_intact(block) && sm_load64(block + 16) == i);
    }
    free(file.data);
    free_graph(&edges);
}

TEST(golden_files_of_version_1_read_as_they_always_did)
{
    static const char *const names[] = {"constant", "decimal", "f32", "f64", "numbered"};
    for (size_t i = 0; i < SM_COUNT_OF(names); i++) {
        char file[4096], text[4096];
        snprintf(file, sizeof file, "%s/%s.sme", fixture("golden"), names[i]);
        snprintf(text, sizeof text, "%s/%s.tsv", fixture("golden"), names[i]);
        sm_file_info info = describe(file);
        const uint64_t blocks[] = {info.constant_blocks, info.decimal_blocks, info.f32_blocks,
                                   info.f64_blocks, !info.labelled};
        assert_true(info.version == 1 && blocks[i] > 0 && info.bipartite == (i == 2));
        assert_dumps_as(file, "", text);
    }
}

TEST(the_golden_file_of_version_2_reads_as_it_always_did)
{
    char file[4096], text[4096];
    snprintf(file, sizeof file, "%s", fixture("golden/signed.sme"));
    snprintf(text, sizeof text, "%s", fixture("golden/signed.tsv"));
    const sm_file_info info = describe(file);
    assert_true(info.version == 2 && info.constant_blocks && info.decimal_blocks &&
                info.f32_blocks && info.f64_blocks);
    assert_dumps_as(file, "signed=yes", text);
}

TEST(the_generator_repeats_itself_on_every_machine)
{
    sm_error error;
    sm_source *source;
    assert_ok(sm_source_generate(&source, "uniform", 1000, 40, 7, NULL, &error));
    write_and_close(source, "generated.tsv", sm_write_edges);
    assert_same_file("generated.tsv", fixture("golden/numbered.tsv"));
}

RUN_TESTS(cmocka_unit_test(columns_of_every_width_round_trip_on_every_path),
          cmocka_unit_test(weights_of_every_scale_are_encoded_alike_on_every_path),
          cmocka_unit_test(graphs_round_trip_across_block_and_buffer_boundaries),
          cmocka_unit_test(the_same_input_gives_the_same_bytes),
          cmocka_unit_test(long_labels_fill_several_blocks),
          cmocka_unit_test(many_names_and_sparse_numbers_come_back),
          cmocka_unit_test(a_million_vertices_cost_at_most_ten_bytes_an_edge),
          cmocka_unit_test(the_index_leads_to_any_block),
          cmocka_unit_test(golden_files_of_version_1_read_as_they_always_did),
          cmocka_unit_test(the_golden_file_of_version_2_reads_as_it_always_did),
          cmocka_unit_test(the_generator_repeats_itself_on_every_machine))
