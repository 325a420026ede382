/* The readers of points: tables, NumPy arrays and TSPLIB. */
#include "fuzz/target.h"

#include <math.h>

/* A hash of the first batch, or 0 for an input that is refused. */
static uint64_t read_points(const char *path, const sm_options *options)
{
    sm_source *source;
    sm_batch batch;
    sm_error error = {0};
    const sm_status status = sm_source_open(&source, &path, 1, options, &error);
    if (status != SM_OK) {
        require(status == error.status && *error.message, "failures have a message");
        return 0;
    }
    uint64_t hash = sm_source_get(source, SM_SOURCE_VERTICES);
    require(sm_source_feature(source, 0) && sm_source_next(source, &batch, NULL) == SM_OK,
            "points have a feature, and their pairs can be listed");
    for (size_t i = 0; i < batch.count; i++) {
        require(isfinite(batch.weight[i]) && batch.weight[i] >= 0, "distances are usable");
        require(sm_source_label(source, batch.u[i]) && sm_source_label(source, batch.v[i]),
                "every point has a label");
        hash = sm_mix(hash ^ sm_bits_of(batch.weight[i]));
    }
    sm_source_close(source);
    return hash;
}

void fuzz_points(const char *path, size_t variant)
{
    static const char *const settings[][2] = {
        {"strict", "no"}, {"metric", "cosine"}, {"metric", "haversine"}, {"metric", "mahalanobis"},
        {"group", "1=1"}, {"within", "1"},      {"caliper", "2=1"},      {"missing", ""}};
    for (size_t round = 0; round < 2; round++) {
        const char *const *setting = settings[round * variant % SM_COUNT_OF(settings)];
        sm_options *options = options_for("auto");
        set(options, "points", "yes");
        set(options, "decompress", "no");
        set(options, setting[0], setting[1]);
        const uint64_t first = read_points(path, options);
        set(options, "buffer-size", "4K");
        require(first == read_points(path, options), "buffer sizes change nothing");
        sm_options_free(options);
    }
}
