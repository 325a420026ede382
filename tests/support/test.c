#include "support/test.h"

#include <ftw.h>
#include <limits.h>
#include <unistd.h>

static char scratch[PATH_MAX];

int enter_scratch_folder(void **state)
{
    (void)state;
    const char *base = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/shadowmatch-XXXXXX", base ? base : "/tmp");
    return !mkdtemp(scratch) || chdir(scratch) != 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int remove_scratch_folder(void **state)
{
    (void)state;
    return nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

bool is_slow_build(void)
{
    const char *slow = getenv("SM_SLOW");
    return slow && *slow;
}

uint64_t seeds(uint64_t usual)
{
    return is_slow_build() ? usual / 4 : usual;
}

void *allocate(size_t size)
{
    void *memory = calloc(1, size + 1);
    require(memory, "out of memory");
    return memory;
}

void write_file(const char *path, const void *data, size_t size)
{
    unlink(path); /* ext4 syncs a file that is truncated and rewritten */
    FILE *file = fopen(path, "wb");
    require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "cannot write %s",
            path);
}

void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

bytes read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    require(file && fseek(file, 0, SEEK_END) == 0, "cannot read %s", path);
    bytes content = {.size = (size_t)ftell(file)};
    content.data = allocate(content.size);
    rewind(file);
    require(fread(content.data, 1, content.size, file) == content.size, "cannot read %s", path);
    fclose(file);
    return content;
}

const char *fixture(const char *name)
{
    static char path[PATH_MAX];
    const char *folder = getenv("SM_FIXTURES");
    require(folder, "SM_FIXTURES is not set; run the tests through meson");
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

sm_options *options_from(const char *settings)
{
    sm_options *options;
    sm_error error;
    char name[32], value[64];
    assert_ok(sm_options_new(&options, &error));
    for (int used; sscanf(settings, " %31[^=]=%63s%n", name, value, &used) == 2; settings += used)
        assert_ok(sm_options_set(options, name, value, &error));
    return options;
}

void collect_notice(void *notices, sm_notice kind, const char *text)
{
    (void)kind;
    size_t used = strlen(notices);
    snprintf((char *)notices + used, 4096 - used, "%s\n", text);
}

reading read_parts(const char *const *paths, size_t count, const char *settings)
{
    reading result = {0};
    sm_error error;
    sm_options *options = options_from(settings);
    sm_source *source;
    sm_output *output;
    char path[32];
    FILE *text = tmpfile();
    require(text, "no temporary file");
    snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(text));
    sm_options_on_notice(options, collect_notice, result.notices);
    assert_ok(sm_output_open(&output, path, &error));
    result.status = sm_source_open(&source, paths, count, options, &result.error);
    if (result.status == SM_OK)
        result.status = sm_write_edges(output, source, &result.error);
    assert_ok(sm_output_commit(output, &error));
    result.text = read_file(path);
    fclose(text);
    sm_output_close(output);
    sm_source_close(source);
    sm_options_free(options);
    return result;
}

reading read_graph(const char *path, const char *settings)
{
    return read_parts(&path, 1, settings);
}

sm_matcher *matcher_from(const char *settings)
{
    sm_error error;
    sm_matcher *matcher;
    sm_options *options = options_from(settings);
    assert_ok(sm_matcher_new(&matcher, options, &error));
    sm_options_free(options);
    return matcher;
}

void write_and_close(sm_source *source, const char *path,
                     sm_status (*write_source)(sm_output *, sm_source *, sm_error *))
{
    sm_error error;
    sm_output *output;
    assert_ok(sm_output_open(&output, path, &error));
    assert_ok(write_source(output, source, &error));
    assert_ok(sm_output_commit(output, &error));
    sm_output_close(output);
    sm_source_close(source);
}

void convert(const char *from, const char *to, const char *settings)
{
    sm_error error;
    sm_options *options = options_from(settings);
    sm_source *source;
    assert_ok(sm_source_open(&source, &from, 1, options, &error));
    write_and_close(source, to, sm_write_edge_file);
    sm_options_free(options);
}
