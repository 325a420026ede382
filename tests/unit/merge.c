/* The parts of merging, in so little memory that every level is reached. */
#include "merge/drain.h"
#include "merge/fold.h"
#include "merge/sort.h"
#include "support/test.h"

#include <float.h>

static const char *const ways[] = {"sum", "max", "min", "mean"};

static int compare_keys(const void *a, const void *b)
{
    const uint64_t x = ((const sm_record *)a)->key, y = ((const sm_record *)b)->key;
    return (x > y) - (x < y);
}

enum { KINDS = 7 };

static double random_weight(uint64_t *random, uint64_t kind)
{
    static const double extremes[] = {DBL_MAX, DBL_MIN, DBL_TRUE_MIN, 1e9, 999999999.999999, 0x1p53,
                                      1,       0};
    const uint64_t bits = sm_random(random), pick = bits >> 8;
    const double sign = bits & 1 ? 1 : -1;
    switch (kind == KINDS - 1 ? (bits >> 1) % (KINDS - 1) : kind) {
    case 0:
        return sign * (double)(pick % 1000 + 1) / 100;
    case 1:
        return sign * (double)(pick % 3000000000U + 1);
    case 2:
        return sign * (double)(pick % (1 << 24) + 1) * 0x1p-24;
    case 3:
        return sign * (double)pick * 0x1p-56;
    case 4:
        return sign * sm_double_of(sm_random(random) % sm_bits_of(INFINITY));
    default:
        return sign * extremes[pick % SM_COUNT_OF(extremes)] + 0.0;
    }
}

TEST(a_key_gives_its_pair_back)
{
    for (uint64_t i = 0, random = 1; i < 10000; i++) {
        const uint64_t pair = sm_random(&random);
        assert_int_equal(sm_pair_of_key(sm_key_of_pair((uint32_t)(pair >> 32), (uint32_t)pair)),
                         pair);
    }
}

TEST(sorting_equals_qsort)
{
    for (uint64_t seed = 0, random = 1; seed < seeds(120); seed++) {
        const size_t count = sm_random(&random) % (2U << seed % 17),
                     size = count * sizeof(sm_record);
        sm_record *records = allocate(size + 1), *expected = allocate(size + 1),
                  *spare = allocate(size + 1);
        for (size_t i = 0; i < count; i++) {
            const uint64_t bits = sm_random(&random),
                           keys[] = {bits, sm_mix(bits % 50), bits >> bits % 64};
            records[i] = expected[i] = (sm_record){keys[seed % 3], ~keys[seed % 3]};
        }
        sm_sort_records(records, spare, count);
        qsort(expected, count, sizeof *expected, compare_keys);
        require(memcmp(records, expected, size) == 0, "seed %" PRIu64, seed);
        free(records);
        free(expected);
        free(spare);
    }
}

TEST(shortcuts_and_shortening_leave_the_plain_weight)
{
    enum { MOST = 200 };
    for (uint64_t seed = 0, random = 2; seed < seeds(40000); seed++) {
        const sm_merge how = seed % 2 ? SM_MERGE_SUM : SM_MERGE_MEAN;
        const size_t count = 1 + sm_random(&random) % (seed % 5 ? 5 : MOST);
        sm_record all[MOST], shortened[MOST];
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            shortened[left++] = all[i] =
                (sm_record){7, sm_bits_of(random_weight(&random, seed % KINDS))};
            if (sm_random(&random) % 8 == 0) {
                left = sm_shorten_records(shortened, left, how);
                assert_in_range(left, 1, SM_MOST_SHORTENED);
            }
        }
        const double expected = sm_fold_plainly(all, count, how);
        assert_int_equal(sm_fold_records(all, count, how), 1);
        assert_int_equal(sm_fold_records(shortened, left, how), 1);
        require(sm_double_of(all->value) == expected && sm_double_of(shortened->value) == expected,
                "seed %" PRIu64, seed);
    }
}

typedef struct comparison {
    const sm_record *expected;
    size_t count, seen;
    uint64_t reports, reports_allowed, done, total;
} comparison;

static sm_status compare(void *context, const sm_record *pairs, size_t count, sm_error *error)
{
    comparison *self = context;
    (void)error;
    assert_true(count <= self->count - self->seen);
    for (const sm_record *pair = pairs; pair < pairs + count; pair++, self->seen++)
        require(pair->key == self->expected[self->seen].key &&
                    sm_double_of(pair->value) == sm_double_of(self->expected[self->seen].value),
                "pair %zu differs", self->seen);
    return SM_OK;
}

static bool watch(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    comparison *self = context;
    assert_int_equal(phase, SM_PHASE_MERGING);
    assert_in_range(done, self->done, total);
    self->done = done;
    self->total = total;
    return ++self->reports <= self->reports_allowed;
}

typedef struct trial {
    sm_merge how;
    uint64_t bytes, reports_allowed;
    unsigned threads;
    uint64_t spilled; /* records, at the first level */
    uint64_t reports;
} trial;

/* Holds the result against one sort and one fold of all. The limit falls on the way. */
static sm_status run_trial(trial *self, const sm_record *records, size_t count)
{
    char settings[64];
    sm_error error;
    sm_buckets buckets;
    sm_team *team = allocate(sizeof *team);
    sm_record *expected =
        memcpy(allocate(count * sizeof *records), records, count * sizeof *records);
    qsort(expected, count, sizeof *expected, compare_keys);
    comparison against = {expected, sm_fold_records(expected, count, self->how),
                          .reports_allowed = self->reports_allowed};
    snprintf(settings, sizeof settings, "merge=%s scratch=. threads=%u", ways[self->how],
             self->threads);
    sm_options *options = options_from(settings);
    sm_options_on_progress(options, watch, &against);
    sm_team_init(team, self->threads, 1);
    assert_ok(sm_buckets_init(&buckets, options, 0, 4 * self->bytes, 0, &error));
    assert_ok(sm_buckets_add(&buckets, records, count / 2, &error));
    assert_ok(sm_buckets_limit(&buckets, self->bytes, &error));
    assert_ok(sm_buckets_add(&buckets, records + count / 2, count - count / 2, &error));
    self->spilled = 0;
    for (size_t i = 0; i < buckets.count; i++)
        self->spilled += buckets.each[i].spilled;
    const sm_status status =
        sm_drain_buckets(&buckets, (sm_drain){team, self->bytes, compare, &against}, &error);
    assert_true(status != SM_OK ||
                (against.seen == against.count && against.done == against.total));
    self->reports = against.reports;
    sm_team_free(team);
    sm_options_free(options);
    free(team);
    free(expected);
    return status;
}

enum { RECORDS = 120000 };

/* Keys that share their leading bits all fall into one bucket, at level after level. */
static sm_record *random_records(uint64_t seed, uint64_t pairs, unsigned shared_bits)
{
    sm_record *records = allocate(RECORDS * sizeof *records);
    for (uint64_t i = 0, random = seed; i < RECORDS; i++) {
        const uint64_t pair = i % 3 == 0 && seed % 2 ? 0 : sm_random(&random) % pairs;
        records[i] = (sm_record){sm_mix(pair + 1) >> shared_bits,
                                 sm_bits_of(random_weight(&random, seed % KINDS))};
    }
    return records;
}

TEST(any_memory_gives_the_same_pairs)
{
    static const uint64_t pairs[] = {100000, 3000, 20000}, sizes[] = {20000, 400000, 1 << 26};
    static const unsigned shared[] = {0, 0, 12, 0, 47};
    uint64_t spilled = 0;
    for (uint64_t seed = 0; seed < seeds(36); seed++) {
        sm_record *records = random_records(seed, pairs[seed / 3 % 3], shared[seed % 5]);
        trial one = {(sm_merge)(seed % 4), sizes[seed % 3], UINT64_MAX,
                     .threads = 1 + (unsigned)seed % 5};
        assert_int_equal(run_trial(&one, records, RECORDS), SM_OK);
        spilled += one.spilled;
        free(records);
    }
    assert_true(spilled > RECORDS);
}

TEST(a_few_pairs_need_no_scratch_however_many_their_rows)
{
    for (uint64_t seed = 0; seed < KINDS; seed++) {
        sm_record *records = random_records(seed, 2, 0);
        trial one = {SM_MERGE_MEAN, 1, UINT64_MAX, .threads = 1};
        assert_int_equal(run_trial(&one, records, RECORDS), SM_OK);
        assert_int_equal(one.spilled, 0);
        free(records);
    }
}

TEST(it_ends_at_the_report_that_cancels)
{
    sm_record *records = random_records(0, RECORDS, 7);
    trial one = {SM_MERGE_SUM, 100000, .threads = 3};
    for (; run_trial(&one, records, RECORDS / 4) == SM_CANCELLED;
         one.reports_allowed += 1 + one.reports_allowed / 2)
        assert_int_equal(one.reports, one.reports_allowed + 1);
    assert_in_range(one.reports, 50, one.reports_allowed);
    free(records);
}

TEST(what_cannot_merge_refuses_the_option)
{
    sm_error error;
    sm_matcher *matcher;
    sm_options *options = options_from("merge=sum");
    write_text("log.tsv", "a b 1\nb a 2\n");
    const reading rows = read_graph("log.tsv", "merge=sum");
    assert_int_equal(rows.status, SM_BAD_USAGE);
    free(rows.text.data);
    assert_int_equal(sm_matcher_new(&matcher, options, &error), SM_BAD_USAGE);
    assert_contains(error.message, "only to writing an edge file");
    assert_ok(sm_options_set(options, "merge", "none", &error));
    assert_ok(sm_matcher_new(&matcher, options, &error));
    sm_matcher_free(matcher);
    sm_options_free(options);
}

RUN_TESTS(cmocka_unit_test(a_key_gives_its_pair_back), cmocka_unit_test(sorting_equals_qsort),
          cmocka_unit_test(shortcuts_and_shortening_leave_the_plain_weight),
          cmocka_unit_test(any_memory_gives_the_same_pairs),
          cmocka_unit_test(a_few_pairs_need_no_scratch_however_many_their_rows),
          cmocka_unit_test(it_ends_at_the_report_that_cancels),
          cmocka_unit_test(what_cannot_merge_refuses_the_option))
