/* cmocka, and helpers that fail the test when they cannot do their job. */
#ifndef SM_TEST_TEST_H
#define SM_TEST_TEST_H

#include "base/bits.h"

#include <shadowmatch/shadowmatch.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

/* Unlike cmocka's own assertions, this tells analysers that it does not return. */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

/* For calls that take `&error`. */
#define assert_ok(call) require((call) == SM_OK, "%s: %s", #call, error.message)
#define assert_contains(text, part)                                                                \
    require(strstr(text, part), "\"%s\" is not in \"%s\"", part, text)

/* cmocka hands each test a state that none of them uses. */
#define TEST(name) static void name(__attribute__((unused)) void **state)

/* Runs the tests with a fresh, empty folder as the working directory. */
#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, enter_scratch_folder, remove_scratch_folder);         \
    }
int enter_scratch_folder(void **state);
int remove_scratch_folder(void **state);

/* Ends with a NUL that `size` does not count. Free `data`. */
typedef struct bytes {
    char *data;
    size_t size;
} bytes;

/* Under sanitizers or emulation, where a quarter of the usual seeds must do. */
bool is_slow_build(void);
uint64_t seeds(uint64_t usual);

void *allocate(size_t size);
void write_file(const char *path, const void *data, size_t size);
void write_text(const char *path, const char *text);
bytes read_file(const char *path);

/* The full path of a file under fixtures/. It lasts until the next call. */
const char *fixture(const char *name);

/* Options from "name=value name=value". */
sm_options *options_from(const char *settings);
sm_matcher *matcher_from(const char *settings);

/* An input as dump would print it, or its error. */
typedef struct reading {
    sm_status status;
    sm_error error;
    bytes text;
    char notices[4096];
} reading;
reading read_graph(const char *path, const char *settings);
reading read_parts(const char *const *paths, size_t count, const char *settings);

void write_and_close(sm_source *source, const char *path,
                     sm_status (*write_source)(sm_output *, sm_source *, sm_error *));
void convert(const char *from, const char *to, const char *settings);

/* Appends each notice to a buffer of 4096 bytes. */
void collect_notice(void *notices, sm_notice kind, const char *text);

#endif
