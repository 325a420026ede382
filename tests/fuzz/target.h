/* What the libFuzzer targets share. */
#ifndef SM_TEST_FUZZ_TARGET_H
#define SM_TEST_FUZZ_TARGET_H

#include "base/bits.h"

#include <shadowmatch/shadowmatch.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct memory_file {
    int fd;
    char path[32];
} memory_file;

static inline void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "broken: %s\n", what);
    abort();
}

static inline memory_file file_with(const void *data, size_t size)
{
    memory_file file = {.fd = memfd_create("fuzz", MFD_CLOEXEC)};
    require(file.fd >= 0 && write(file.fd, data, size) == (ssize_t)size, "the input was stored");
    snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", file.fd);
    return file;
}

static inline void set(sm_options *options, const char *name, const char *value)
{
    require(sm_options_set(options, name, value, NULL) == SM_OK, name);
}

static inline sm_options *options_for(const char *format)
{
    sm_options *options;
    require(sm_options_new(&options, NULL) == SM_OK, "options");
    set(options, "threads", "1");
    set(options, "io", "pread");
    set(options, "format", format);
    set(options, "decompress", strcmp(format, "auto") == 0 ? "yes" : "no");
    return options;
}

/* The graph at `path`, as `write_graph` writes it. */
static inline memory_file rewritten(const char *path, const sm_options *options,
                                    sm_status (*write_graph)(sm_output *, sm_source *, sm_error *))
{
    memory_file file = file_with("", 0);
    sm_source *source;
    sm_output *output = NULL;
    require(sm_source_open(&source, &path, 1, options, NULL) == SM_OK &&
                sm_output_open(&output, file.path, NULL) == SM_OK &&
                write_graph(output, source, NULL) == SM_OK &&
                sm_output_commit(output, NULL) == SM_OK,
            "the graph is written");
    sm_output_close(output);
    sm_source_close(source);
    return file;
}

void fuzz_certificate(const char *path);

/* The variant picks the metric and the conditions. */
void fuzz_points(const char *path, size_t variant);

#endif
