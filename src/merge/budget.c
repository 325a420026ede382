/* The sizes are rounded up to cover the peaks that tests/cli/test_merge.py measures. */
#include "merge/budget.h"

#include "merge/buckets.h"

enum {
    FIXED_BYTES = 6 * SM_MIB, /* the program, the outputs' buffers and the table's last huge page */
    LEFT_BY_IMPORTER = 2 * SM_MIB,  /* in the heap */
    BYTES_A_BLOCK = 5 * SM_MIB / 2, /* of the writer, which has one more than its threads */
    MOST_WRITING_THREADS = 8,
    LEAST_TO_WORK_IN = 2 * SM_MIB
};

sm_holdings sm_holdings_of_source(const sm_source *source)
{
    const sm_graph_facts *facts = &source->facts;
    const uint64_t vertices = sm_max(facts->vertices, facts->stated_vertices);
    const bool stores_labels = !facts->header.numbered || source->is_merged;
    const uint64_t stored = stores_labels ? vertices * sizeof(uint64_t) + facts->text_bytes : 0;
    return (sm_holdings){vertices, facts->label_bytes,
                         stored + source->relay.slots * sizeof(sm_edge_buffer) + LEFT_BY_IMPORTER,
                         .reads = true};
}

static uint64_t writer_bytes(const sm_options *options)
{
    return (sm_min(sm_thread_count(options), MOST_WRITING_THREADS) + 1) * BYTES_A_BLOCK;
}

static uint64_t bytes_to_add(const sm_options *options, sm_holdings held, uint64_t memory)
{
    return FIXED_BYTES + held.while_adding + (held.reads ? sm_reading_bytes(options, memory) : 0);
}

static uint64_t bytes_to_write(const sm_options *options, sm_holdings held)
{
    return FIXED_BYTES + held.while_writing + writer_bytes(options);
}

/* The table may last through both steps. */
static uint64_t beside_table(const sm_options *options, sm_holdings held, uint64_t memory)
{
    return sm_max(bytes_to_add(options, held, memory), bytes_to_write(options, held));
}

static uint64_t least_bytes(const sm_options *options, sm_holdings held, bool merges,
                            uint64_t memory)
{
    return merges ? beside_table(options, held, memory) +
                        sm_max(sm_buckets_least_bytes(memory), LEAST_TO_WORK_IN)
                  : bytes_to_add(options, held, memory) + writer_bytes(options);
}

sm_status sm_check_holdings(const sm_options *options, sm_holdings held, bool merges,
                            sm_error *error)
{
    uint64_t need = options->memory;
    while (need > 0 && least_bytes(options, held, merges, need) > need)
        need = sm_round_up(least_bytes(options, held, merges, need), SM_MIB);
    if (need == options->memory)
        return SM_OK;
    return SM_FAIL(error, SM_SYSTEM,
                   "out of memory: --memory allows %.4g MiB, but at least %" PRIu64
                   " MiB are needed for %" PRIu64 " vertices",
                   (double)options->memory / SM_MIB, need / SM_MIB, held.vertices);
}

/* A default size gives way to the labels. */
static uint64_t left_of(const sm_options *options, uint64_t memory, uint64_t taken)
{
    return sm_max(memory - sm_min(taken, memory),
                  sm_max(LEAST_TO_WORK_IN, options->memory ? 0 : memory / 16));
}

uint64_t sm_bytes_for_table(const sm_options *options, sm_holdings held, uint64_t memory)
{
    const uint64_t left = left_of(options, memory, beside_table(options, held, memory));
    return left - sm_min(held.imminent, left / 2);
}

uint64_t sm_bytes_for_draining(const sm_options *options, sm_holdings held, uint64_t memory)
{
    return left_of(options, memory, bytes_to_write(options, held));
}
