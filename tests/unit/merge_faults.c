/* Every kind of fault at the Nth call of a merge, for every N: the right pairs, or a failure that
 * names its cause, and never a leaked descriptor or a stray file. */
#include "merge/drain.h"
#include "support/injection.h"
#include "support/test.h"

#include <glob.h>
#include <unistd.h>

/* Gives a checksum of what it made. */
typedef sm_status (*job)(const sm_options *options, uint64_t *digest, sm_error *error);

static const char *cause_of(fault kind)
{
    return kind == DISK_FULL                              ? "No space left"
           : kind == NO_MEMORY                            ? "out of memory: "
           : kind == OPEN_FAILS                           ? "Too many open files"
           : kind >= READ_FAILS && kind != READ_FINDS_END ? "Input/output error"
                                                          : NULL;
}

static size_t matches_of(const char *pattern)
{
    glob_t found;
    assert_int_equal(glob(pattern, GLOB_PERIOD, NULL, &found), 0);
    const size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void sweep(job run, const char *settings)
{
    sm_error error;
    sm_options *options = options_from(settings);
    uint64_t right = 0, failures = 0;
    assert_ok(run(options, &right, &error));
    const size_t files = matches_of("*"), descriptors = matches_of("/proc/self/fd/*");
    for (fault kind = READ_SHORT; kind < FAULT_KINDS; kind++) {
        bool struck = true;
        for (long nth = 1; struck; nth += 1 + (is_slow_build() ? nth / 4 : 0)) {
            uint64_t digest = 0;
            inject(kind, nth);
            const sm_status status = run(options, &digest, &error);
            struck = fault_was_injected();
            const bool is_fatal = kind == DISK_FULL || kind == NO_MEMORY || kind == READ_FAILS;
            require(status == SM_OK ? digest == right && !(struck && is_fatal)
                                    : status == SM_SYSTEM && struck && cause_of(kind) &&
                                          strstr(error.message, cause_of(kind)),
                    "fault %d at call %ld: %s", kind, nth, status ? error.message : "unnoticed");
            failures += status != SM_OK;
            assert_int_equal(matches_of("*"), files);
            assert_int_equal(matches_of("/proc/self/fd/*"), descriptors);
        }
    }
    assert_true(failures > 10);
    sm_options_free(options);
}

static sm_status take_in(void *digest, const sm_record *pairs, size_t count, sm_error *error)
{
    (void)error;
    for (size_t i = 0; i < count; i++)
        *(uint64_t *)digest = sm_mix(*(uint64_t *)digest + pairs[i].key) + pairs[i].value;
    return SM_OK;
}

/* Three small buckets, and one that is divided twice. */
static sm_status fill(sm_buckets *buckets, const sm_options *options, sm_error *error)
{
    SM_TRY(sm_buckets_init(buckets, options, 0, 1, 0, error));
    for (uint64_t i = 0; i < 2000; i++) {
        const uint64_t high = i % 2 ? 0 : i % 3 + 1;
        SM_TRY(sm_buckets_add(
            buckets, &(sm_record){high << 59 | (i % 4) << 49 | i % 1800, sm_bits_of((double)i)}, 1,
            error));
    }
    return SM_OK;
}

static sm_status drain(sm_buckets *buckets, unsigned threads, uint64_t *digest, sm_error *error)
{
    static sm_team team;
    sm_team_init(&team, threads, 1);
    const sm_status status =
        sm_drain_buckets(buckets, (sm_drain){&team, 30000, take_in, digest}, error);
    sm_team_free(&team);
    return status;
}

static sm_status spill_and_drain(const sm_options *options, uint64_t *digest, sm_error *error)
{
    sm_buckets buckets;
    sm_status status = fill(&buckets, options, error);
    if (status == SM_OK)
        status = drain(&buckets, sm_thread_count(options), digest, error);
    sm_buckets_free(&buckets);
    return status;
}

TEST(spilling_through_either_engine)
{
    sweep(spill_and_drain, "merge=sum scratch=. threads=2");
    sweep(spill_and_drain, "merge=mean scratch=. threads=1 io=pread direct=no");
}

static sm_status write_generated(const sm_options *options, uint64_t *digest, sm_error *error)
{
    sm_source *source = NULL;
    sm_output *output;
    write_text("out", "old");
    sm_status status = sm_output_open(&output, "out", error);
    if (status == SM_OK)
        status = sm_source_generate(&source, "rmat", 40, 2000, 1, options, error);
    if (status == SM_OK)
        status = sm_write_edge_file(output, source, error);
    if (status == SM_OK)
        status = sm_output_commit(output, error);
    sm_source_close(source);
    sm_output_close(output);
    /* Without allocating, since faults are still being injected. */
    FILE *file = fopen("out", "rb");
    require(file, "the output is gone");
    long size = 0;
    for (int byte; (byte = getc(file)) != EOF; size++)
        *digest = sm_mix(*digest + (uint8_t)byte);
    fclose(file);
    assert_true((status != SM_OK) == (size == sizeof "old" - 1));
    return status;
}

TEST(writing_a_file_keeps_the_old_one)
{
    sweep(write_generated, "merge=sum scratch=. memory=64M block-edges=200");
}

TEST(a_scratch_file_that_has_changed_is_refused)
{
    sm_error error;
    sm_buckets buckets;
    sm_options *options = options_from("merge=sum scratch=.");
    const int scratch = dup(STDERR_FILENO); /* the number that it will get */
    close(scratch);
    assert_ok(sm_buckets_init(&buckets, options, 0, 1, 0, &error));
    for (uint64_t i = 0; i < 50000; i++)
        assert_ok(sm_buckets_add(&buckets, &(sm_record){sm_mix(i), sm_bits_of(1)}, 1, &error));
    assert_int_equal(pwrite(scratch, "\xFF", 1, 8), 1);
    assert_int_equal(drain(&buckets, 1, &(uint64_t){0}, &error), SM_SYSTEM);
    assert_contains(error.message, "not what had been written");
    sm_options_free(options);
}

RUN_TESTS(cmocka_unit_test(spilling_through_either_engine),
          cmocka_unit_test(writing_a_file_keeps_the_old_one),
          cmocka_unit_test(a_scratch_file_that_has_changed_is_refused))
