/* The fast lanes, on any number of threads, against the tokenizer. No lane takes a row that starts
 * with a byte-order mark, so a copy with one on each row is read by the tokenizer alone. */
#include "import/formats/row_shape.h"
#include "support/test.h"

#include <math.h>

#define PICK(array, state) (array)[sm_random(state) % SM_COUNT_OF(array)]

enum { ROWS = 6000, FIELD_SIZE = 96 };

typedef struct table {
    uint64_t state;
    const char *gap;
    bool named, weighted, shuffled;
    uint64_t odd_one_in; /* of the fields */
    unsigned most_decimals;
} table;

static void draw_label(table *self, char *out)
{
    static const char *const odd[] = {"0",
                                      "007",
                                      "12345678",
                                      "123456789",
                                      "4611686018427387903",
                                      "5x",
                                      "\"7\"",
                                      "\"a b,c;d|e\"",
                                      "a\"b",
                                      "4611686018427387904",
                                      "\"a\"\"b\"",
                                      "twelve_bytes",
                                      "thirteen_byte",
                                      "\xC3\xA9",
                                      "99999999999999999999",
                                      "{x",
                                      "NA",
                                      "-",
                                      "7.0",
                                      "\"x\n1 2 3\n1,2,3\n\""};
    const unsigned number = (unsigned)(sm_random(&self->state) % 3000);
    if (sm_random(&self->state) % self->odd_one_in == 0)
        snprintf(out, FIELD_SIZE, "%s", PICK(odd, &self->state));
    else if (self->named)
        snprintf(out, FIELD_SIZE, "%.*s%u", (int)(1 + number % 20), "a_rather_long_label_", number);
    else
        snprintf(out, FIELD_SIZE, "%u", number);
}

static void draw_weight(table *self, char *out)
{
    static const char *const odd[] = {"1",
                                      "12.",
                                      ".25",
                                      "1234567.12345678",
                                      "12345678.5",
                                      "3e2",
                                      "2.5D-1",
                                      "-4",
                                      "0",
                                      "-0.0",
                                      "+6",
                                      "1e-70",
                                      "\"0.5\"",
                                      "0.50000000000000000",
                                      "9007199254740993",
                                      "0.000000000000000000000001",
                                      "1234567.123456789012345678",
                                      "-0.1234567890123456789"};
    const uint64_t bits = sm_random(&self->state);
    if (sm_random(&self->state) % self->odd_one_in == 0)
        snprintf(out, FIELD_SIZE, "%s", PICK(odd, &self->state));
    else
        snprintf(out, FIELD_SIZE, "%.*f", (int)(bits % (self->most_decimals + 1)),
                 ldexp((double)(bits >> 11), (int)(bits / 32 % 32) - 68));
}

static void write_row(table *self, FILE *bare, FILE *marked)
{
    static const char *const ends[] = {"\r\n", "\r", " \n", "\n\n", "\n#1 2 3\n"};
    static const char *const unused[] = {"x", "#x", "\"a b\"", "{x"};
    char u[FIELD_SIZE], v[FIELD_SIZE], weight[FIELD_SIZE] = "", row[8 * FIELD_SIZE];
    const bool odd = sm_random(&self->state) % self->odd_one_in == 0;
    const char *gap = self->gap, *pad = odd ? " " : "",
               *end = odd ? PICK(ends, &self->state) : "\n";
    draw_label(self, u);
    draw_label(self, v);
    if (self->weighted)
        draw_weight(self, weight);
    if (self->shuffled)
        snprintf(row, sizeof row, "%s%s%s%s%s%s%s%s%s", self->weighted ? weight : "y", gap,
                 PICK(unused, &self->state), pad, gap, v, gap, u, end);
    else
        snprintf(row, sizeof row, "%s%s%s%s%s%s%s%s", pad, u, gap, pad, v,
                 self->weighted ? gap : "", weight, end);
    fputs(row, bare);
    fprintf(marked, "\xEF\xBB\xBF%s", row);
}

static void write_tables(table self)
{
    FILE *bare = fopen("bare", "w"), *marked = fopen("marked", "w");
    require(bare && marked, "cannot write");
    for (int row = 0; row < ROWS; row++)
        write_row(&self, bare, marked);
    fclose(bare);
    fclose(marked);
}

TEST(the_lanes_read_what_the_tokenizer_reads)
{
    static const char *const gaps[][2] = {
        {" ", "space"}, {"\t", "tab"}, {",", "comma"}, {";", "semicolon"}, {"|", "pipe"}};
    static const char *const extras[] = {
        "",        "",          "bipartite=yes", "missing=NA missing=17", "numeric-labels=yes",
        "abs=yes", "signed=yes"};
    static const char *const ways[] = {"threads=1", "threads=7 buffer-size=64K",
                                       "threads=2 simd=avx2", "threads=2 simd=none buffer-size=4K"};
    for (uint64_t seed = 0; seed < seeds(40); seed++) {
        const table self = {
            seed,          gaps[seed % 5][0],  seed / 5 % 2,          seed / 10 != 3,
            seed % 3 == 0, seed % 4 ? 700 : 5, seed % 3 == 1 ? 8 : 25};
        char settings[256];
        write_tables(self);
        const int length = snprintf(
            settings, sizeof settings,
            "header=no comments=yes quotes=yes delimiter=%s %s %s weight-column=%s ",
            gaps[seed % 5][1], extras[seed % SM_COUNT_OF(extras)],
            self.shuffled ? "source-column=4 target-column=3" : "source-column=1 target-column=2",
            !self.weighted  ? "none"
            : self.shuffled ? "1"
                            : "3");
        /* Between blanks, # would start a comment. */
        if (self.shuffled && *self.gap == ' ')
            snprintf(settings + length, sizeof settings - (size_t)length, "comments=no ");
        reading slow = read_graph("marked", settings);
        require(slow.status == SM_OK ? slow.text.size > ROWS
                                     : strstr(settings, "comments=no") != NULL,
                "%s: %s", settings, slow.error.message);
        for (size_t way = 0; way < SM_COUNT_OF(ways); way++) {
            char all[512];
            snprintf(all, sizeof all, "%s%s", settings, ways[way]);
            reading fast = read_graph("bare", all);
            assert_int_equal(fast.status, slow.status);
            if (slow.status == SM_OK)
                require(strcmp(fast.text.data, slow.text.data) == 0, "seed %d differs", (int)seed);
            else
                assert_string_equal(strchr(fast.error.message, ':'),
                                    strchr(slow.error.message, ':'));
            free(fast.text.data);
        }
        free(slow.text.data);
    }
}

/* Halfway between two doubles, cut short, or else a double as programs print it. */
static void draw_hard_weight(uint64_t *state, char *out)
{
    const uint64_t bits = sm_random(state);
    /* Some lie around a power of two, where the distance between doubles changes. */
    const uint64_t digits =
        sm_random(state) % 8 ? (bits >> 11) + 1 : (1ULL << 53) - 3 + (bits >> 61);
    const double weight = ldexp((double)digits, (int)(bits % 44) - 73);
    const long double tie = ((long double)weight + nextafter(weight, INFINITY)) / 2;
    if (sm_random(state) % 2)
        snprintf(out, FIELD_SIZE, "%.*Lg", 17 + (int)(sm_random(state) % 4), tie);
    else
        snprintf(out, FIELD_SIZE, "%.*g", 1 + (int)(sm_random(state) % 17), weight);
}

/* Long stretches without an odd row, in which new labels keep coming, some of them as loops. */
static void write_regular_tables(uint64_t seed, const char *prefix, bool weighted, const char *end)
{
    FILE *bare = fopen("bare", "w"), *marked = fopen("marked", "w");
    require(bare && marked, "cannot write");
    for (unsigned row = 0; row < 10 * ROWS; row++) {
        char weight[FIELD_SIZE + 1] = "", line[4 * FIELD_SIZE];
        const unsigned u = (unsigned)(sm_random(&seed) % 40000),
                       v = sm_random(&seed) % 3000 ? (unsigned)(sm_random(&seed) % 40000) : u;
        if (weighted)
            draw_hard_weight(&seed, stpcpy(weight, " "));
        snprintf(line, sizeof line, "%s%u %s%u%s%s", prefix, u, row % 20000 == 19999 ? "x" : prefix,
                 v, weight, end);
        fputs(line, bare);
        fprintf(marked, "\xEF\xBB\xBF%s", line);
    }
    fclose(bare);
    fclose(marked);
}

TEST(regular_rows_are_read_alike_while_their_labels_are_numbered)
{
    static const char *const prefixes[] = {"", "user_", "a_prefix_of_many_bytes", "Q", "12345"};
    static const char *const ways[][2] = {
        {"threads=1", "threads=1 bipartite=yes"},
        {"threads=5", "threads=5 bipartite=yes"},
        {"threads=3 simd=avx2", "threads=3 simd=avx2 bipartite=yes"}};
    for (uint64_t seed = 0; seed < seeds(10); seed++) {
        write_regular_tables(seed, prefixes[seed % SM_COUNT_OF(prefixes)], seed % 3 != 2,
                             seed % 4 == 3 ? "\r\n" : "\n");
        reading slow = read_graph("marked", ways[0][seed % 2]);
        require(slow.status == SM_OK && slow.text.size > ROWS, "%s", slow.error.message);
        for (size_t way = 0; way < SM_COUNT_OF(ways); way++) {
            reading fast = read_graph("bare", ways[way][seed % 2]);
            require(fast.status == SM_OK && strcmp(fast.text.data, slow.text.data) == 0,
                    "seed %d differs with %s", (int)seed, ways[way][seed % 2]);
            free(fast.text.data);
        }
        free(slow.text.data);
    }
}

/* A refusal leaves many rows to a slower lane, so here each weight is offered first. */
TEST(long_weights_are_rounded_as_the_c_library_rounds_them)
{
    const sm_row_shape shape = {.delimiter = ' ',
                                .point = '.',
                                .numeric = true,
                                .weighted = true,
                                .last_u = 9,
                                .last_v = 9};
    uint64_t seed = 1, taken = 0;
    if (sm_simd_available(SM_SIMD_AVX2) == SM_SIMD_NONE)
        skip();
    for (uint64_t trial = 0; trial < seeds(100000); trial++) {
        char row[FIELD_SIZE + SM_LANE_SLACK] = "1 2 ";
        sm_packed_edges edges;
        edges.count = 0;
        draw_hard_weight(&seed, row + 4);
        sm_read_short_rows(row, stpcpy(row + strlen(row), "\n"), &shape, NULL, &edges);
        require(edges.count == 0 || edges.weight[0] == strtod(row + 4, NULL), "%s", row);
        taken += edges.count;
    }
    assert_true(taken > seeds(100000) / 3);
}

TEST(no_lane_takes_a_repeated_header_for_an_edge)
{
    static const char *const ways[] = {"header=yes", "header=yes simd=avx2",
                                       "header=yes simd=none"};
    FILE *file = fopen("parts", "w");
    require(file, "cannot write");
    for (int line = 1; line <= 3000; line++)
        fprintf(file, line % 2000 == 1 ? "user_id,item_id\n" : "user_%d,item_7\n", line % 150);
    fclose(file);
    for (size_t way = 0; way < SM_COUNT_OF(ways); way++) {
        reading got = read_graph("parts", ways[way]);
        assert_contains(got.error.message, "parts:2001: the header is repeated");
        free(got.text.data);
    }
}

TEST(line_numbers_hold_across_buffers_lanes_and_threads)
{
    FILE *file = fopen("long", "w");
    require(file, "cannot write");
    for (int line = 1; line <= 200000; line++)
        fprintf(file,
                line % 1000 == 0     ? "# %d\r\n"
                : line % 7000 > 3500 ? "v%d 0 1.5\r\n"
                                     : "%d 0 1.5\r\n",
                line);
    fputs("1 2 x\r\n", file);
    fclose(file);
    for (int way = 0; way < 2; way++) {
        reading got = read_graph("long", way ? "buffer-size=4K" : "threads=9");
        assert_int_equal(got.status, SM_BAD_DATA);
        assert_contains(got.error.message, "long:200001: weight");
        free(got.text.data);
    }
}

TEST(rows_that_grow_shorter_overflow_no_piece)
{
    FILE *file = fopen("rows", "w");
    require(file, "cannot write");
    for (int line = 0; line < 120000; line++)
        fprintf(file, "%s%d\t%d\t1\n",
                line < 60000 ? "a_label_that_is_far_longer_than_the_rest_" : "", line % 5,
                5 + line % 3);
    fclose(file);
    bytes written = read_file("rows");
    reading got = read_graph("rows", "threads=3 header=no");
    assert_string_equal(got.text.data, written.data);
    free(got.text.data);
    free(written.data);
}

RUN_TESTS(cmocka_unit_test(the_lanes_read_what_the_tokenizer_reads),
          cmocka_unit_test(regular_rows_are_read_alike_while_their_labels_are_numbered),
          cmocka_unit_test(long_weights_are_rounded_as_the_c_library_rounds_them),
          cmocka_unit_test(no_lane_takes_a_repeated_header_for_an_edge),
          cmocka_unit_test(line_numbers_hold_across_buffers_lanes_and_threads),
          cmocka_unit_test(rows_that_grow_shorter_overflow_no_piece))
