/* The target for certificates. Whatever is accepted for one of a few small graphs must bound its
 * optimum. */
#include "fuzz/target.h"

static const struct {
    const char *text, *bipartite;
    double optimum;
    uint64_t most_pairs;
} graphs[] = {
    {"a b 3\nb c 3\na c 3\nc d 2\nd e 2\na e 2\ne f 0.5\n", "no", 5.5, 3},
    {"a a 3\na b 2\nb a 2\n", "yes", 4, 2},
};

static memory_file edge_file_of(const char *text, const sm_options *options)
{
    const memory_file input = file_with(text, strlen(text)),
                      stored = rewritten(input.path, options, sm_write_edge_file);
    close(input.fd);
    return stored;
}

void fuzz_certificate(const char *path)
{
    static memory_file stored[SM_COUNT_OF(graphs)];
    for (size_t i = 0; i < SM_COUNT_OF(graphs); i++) {
        sm_options *options = options_for("edgelist");
        set(options, "bipartite", graphs[i].bipartite);
        if (!*stored[i].path)
            stored[i] = edge_file_of(graphs[i].text, options);
        sm_file_info info;
        sm_proof proof = {0};
        sm_error error;
        const sm_status status = sm_verify_certificate(stored[i].path, NULL, path, options, &info,
                                                       sizeof info, &proof, sizeof proof, &error);
        const bool heaviest = !proof.minimizes && proof.unmatched_cost == 0;
        require(status == SM_OK ? proof.own_capacities || proof.own_rules ||
                                      (proof.most_pairs >= graphs[i].most_pairs &&
                                       (!heaviest || proof.upper_bound >= graphs[i].optimum))
                                : status == SM_BAD_DATA && *error.message,
                "a certificate is true, or refused with a message");
        sm_options_free(options);
    }
}
