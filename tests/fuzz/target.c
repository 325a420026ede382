/* The libFuzzer targets. SM_FUZZ_TARGET in the environment names one: a value of --format, or
 * "table", "sme-resealed", "points" or "certificate". Beyond surviving a graph, they check that
 * every way of reading it agrees, and that its dump reads back the same. */
#include "fuzz/target.h"
#include "import/points/readers.h"
#include "support/reseal.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct outcome {
    sm_status status;
    uint64_t hash, edges, dropped, bipartite;
} outcome;

static uint64_t hash_label(uint64_t hash, const char *label)
{
    require(label != NULL, "every vertex has a label");
    do
        hash = sm_mix(hash + (uint8_t)*label);
    while (*label++);
    return hash;
}

static outcome read_all(const char *path, const sm_options *options)
{
    outcome result = {0};
    sm_source *source;
    sm_batch batch;
    sm_error error;
    require(sm_source_open(&source, &path, 1, options, NULL) == SM_OK, "the input opens");
    while ((result.status = sm_source_next(source, &batch, &error)) == SM_OK && batch.count > 0) {
        for (size_t i = 0; i < batch.count; i++) {
            require(batch.u[i] != batch.v[i] && batch.weight[i] > 0 &&
                        batch.weight[i] - batch.weight[i] == 0,
                    "edges are usable");
            result.hash = hash_label(result.hash ^ sm_bits_of(batch.weight[i]),
                                     sm_source_label(source, batch.u[i]));
            result.hash = hash_label(result.hash, sm_source_label(source, batch.v[i]));
        }
        result.edges += batch.count;
    }
    require(result.status == SM_OK || (result.status == error.status && *error.message),
            "failures have a message");
    result.dropped = sm_source_get(source, SM_SOURCE_DROPPED_ZERO) +
                     sm_source_get(source, SM_SOURCE_DROPPED_NEGATIVE);
    result.bipartite = sm_source_get(source, SM_SOURCE_BIPARTITE);
    sm_source_close(source);
    return result;
}

static void check_dump(const char *path, const sm_options *options, outcome expected)
{
    const memory_file dump = rewritten(path, options, sm_write_edges);
    sm_options *plain = options_for("auto");
    set(plain, "bipartite", expected.bipartite ? "yes" : "no");
    outcome again = read_all(dump.path, plain);
    require(again.status == SM_OK && again.hash == expected.hash, "the dump reads back the same");
    sm_options_free(plain);
    close(dump.fd);
}

static void check_matching(const char *path, sm_options *options, bool exact)
{
    sm_source *source;
    sm_matcher *matcher = NULL;
    sm_matching *matching = NULL;
    set(options, exact ? "exact" : "refine", "yes");
    set(options, "keep", "2");
    require(sm_source_open(&source, &path, 1, options, NULL) == SM_OK &&
                sm_matcher_new(&matcher, options, NULL) == SM_OK &&
                sm_matcher_drain(matcher, source, NULL) == SM_OK &&
                sm_matcher_finish(matcher, &matching, NULL) == SM_OK,
            "what can be read can be matched");
    require(sm_matching_weight(matching) <= sm_matching_upper_bound(matching), "the bound holds");
    require(!exact || sm_matching_is_optimal(matching) ||
                sm_matching_possible_loss(matching) <= 0x1p-170 * sm_matching_weight(matching),
            "the optimum is proved, as far as the digits go");
    sm_matching_free(matching);
    sm_matcher_free(matcher);
    sm_source_close(source);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *target = getenv("SM_FUZZ_TARGET");
    target = target ? target : "auto";
    const bool edge_file = strncmp(target, "sme", 3) == 0;
    char *bytes = malloc(size + 1);
    require(bytes != NULL, "memory");
    memcpy(bytes, data, size);
    if (strcmp(target, "sme-resealed") == 0)
        reseal(bytes, size);
    memory_file input = file_with(bytes, size);
    free(bytes);
    if (strcmp(target, "certificate") == 0) {
        fuzz_certificate(input.path);
        close(input.fd);
        return 0;
    }

    bool points = strcmp(target, "points") == 0;
    if (strcmp(target, "auto") == 0)
        sm_is_tsplib_file(input.path, NULL, &points, NULL);
    if (points) {
        fuzz_points(input.path, size);
        close(input.fd);
        return 0;
    }

    sm_options *options = options_for(edge_file                      ? "sme"
                                      : strcmp(target, "table") == 0 ? "edgelist"
                                                                     : target);
    outcome first = read_all(input.path, options);
    set(options, "simd", "none");
    set(options, "buffer-size", "4K");
    outcome second = read_all(input.path, options);
    require(first.status == second.status && (first.status != SM_OK || first.hash == second.hash),
            "SIMD and buffer sizes change nothing");

    /* Only verification looks for two vertices with one label. */
    bool sound = first.status == SM_OK;
    if (size >= 4 && (edge_file || strcmp(target, "auto") == 0)) {
        sm_file_info info;
        bool verified = sm_verify(input.path, NULL, options, &info, sizeof info, NULL) == SM_OK;
        require(!verified || (sound && info.edges == first.edges + first.dropped),
                "what verifies can be read");
        sm_describe(input.path, options, &info, sizeof info, NULL);
        sound = sound && (verified || !edge_file);
    }
    if (sound && first.edges > 0) {
        check_dump(input.path, options, first);
        check_matching(input.path, options, first.hash % 2);
    }
    sm_options_free(options);
    close(input.fd);
    return 0;
}
