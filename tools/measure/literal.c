/* The baseline for the matcher's speed: Figure 1 on every edge, with no filter, prefetching or
 * huge pages. Only the steps are timed. Prints edges, changes, seconds and weight. */
#include "base/watch.h"
#include "onepass/shadow_step.h"

#include <shadowmatch/shadowmatch.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static sm_status step_through(sm_source *source, sm_vertex *vertices, size_t count, sm_error *error)
{
    uint64_t changes = 0;
    double seconds = 0, weight = 0;
    sm_batch batch;
    sm_status status;
    while ((status = sm_source_next(source, &batch, error)) == SM_OK && batch.count > 0) {
        double start = sm_seconds_now();
        for (size_t i = 0; i < batch.count; i++) {
            sm_changed changed;
            sm_shadow_step(vertices, 1.717, (sm_edge){batch.u[i], batch.v[i], batch.weight[i]},
                           &changed);
            changes += changed.inserted_count > 0;
        }
        seconds += sm_seconds_now() - start;
    }
    for (size_t y = 0; y < count; y++)
        weight += vertices[y].weight / 2;
    if (status == SM_OK)
        printf("%" PRIu64 " %" PRIu64 " %.3f %.17g\n", sm_source_get(source, SM_SOURCE_EDGES),
               changes, seconds, weight);
    return status;
}

int main(int count, char **arguments)
{
    sm_error error = {.message = "usage: literal FILE.sme"};
    sm_file_info info = {0};
    sm_source *source = NULL;
    sm_status status =
        count == 2 ? sm_describe(arguments[1], NULL, &info, sizeof info, &error) : SM_BAD_USAGE;
    if (status == SM_OK)
        status = sm_source_open(&source, (const char *const *)arguments + 1, 1, NULL, &error);
    sm_vertex *vertices = calloc(info.vertices + 1, sizeof *vertices);
    if (!vertices)
        abort();
    if (status == SM_OK)
        status = step_through(source, vertices, info.vertices, &error);
    if (status != SM_OK)
        fprintf(stderr, "literal: %s\n", error.message);
    free(vertices);
    sm_source_close(source);
    return (int)status;
}
