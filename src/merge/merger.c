#include "merge/merger.h"

#include "base/machine.h"
#include "merge/drain.h"

#include <float.h>

enum { AT_ONCE = 1024 };

/* A folder that cannot serve should not come to light only after hours of reading. */
static sm_status try_scratch(const sm_options *options, sm_error *error)
{
    sm_spill *spill;
    SM_TRY(sm_spill_open(&spill, options, error));
    sm_spill_close(spill);
    return SM_OK;
}

sm_status sm_merger_init(sm_merger *merger, const sm_options *options, sm_file_header header,
                         sm_error *error)
{
    *merger = (sm_merger){options, header.bipartite, header.any_sign,
                          .memory = options->memory ? options->memory : sm_available_memory() / 2};
    if (*options->scratch)
        SM_TRY(try_scratch(options, error));
    return sm_buckets_init(&merger->buckets, options, 0, merger->memory, 0, error);
}

void sm_merger_free(sm_merger *merger)
{
    sm_buckets_free(&merger->buckets);
}

sm_status sm_merger_fit(sm_merger *merger, sm_holdings others, sm_error *error)
{
    const sm_options *options = merger->options;
    merger->bytes_to_drain = sm_bytes_for_draining(options, others, merger->memory);
    others.while_adding += merger->buckets.extents.size;
    others.while_writing += merger->buckets.extents.size;
    SM_TRY(sm_check_holdings(options, others, true, error));
    return sm_buckets_limit(&merger->buckets, sm_bytes_for_table(options, others, merger->memory),
                            error);
}

sm_status sm_merger_add(sm_merger *merger, const sm_batch *rows, sm_error *error)
{
    const bool bipartite = merger->bipartite;
    merger->rows += rows->count;
    for (size_t first = 0; first < rows->count; first += AT_ONCE) {
        const sm_batch some = sm_batch_slice(rows, first, sm_min(rows->count - first, AT_ONCE));
        sm_record records[AT_ONCE];
        for (size_t i = 0; i < some.count; i++) {
            const uint32_t u = some.u[i], v = some.v[i], lower = u < v ? u : v,
                           front = bipartite ? u : lower;
            records[i] =
                (sm_record){sm_key_of_pair(front, u ^ v ^ front), sm_bits_of(some.weight[i])};
        }
        SM_TRY(sm_buckets_add(&merger->buckets, records, some.count, error));
    }
    return SM_OK;
}

typedef struct writing {
    sm_merger *merger;
    sm_writer *writer;
    const sm_labels *labels;
} writing;

static sm_status fail_range(const writing *self, sm_record record, sm_error *error)
{
    const uint64_t pair = sm_pair_of_key(record.key);
    char digits[2][SM_LABEL_DIGITS_SIZE];
    const sm_label u = sm_labels_get(self->labels, (uint32_t)(pair >> 32)),
                   v = sm_labels_get(self->labels, (uint32_t)pair);
    return SM_FAIL(error, SM_BAD_DATA,
                   "the merged weight of \"%.80s\" and \"%.80s\" is beyond the range of %s",
                   sm_label_spelled(u, digits[0]).text, sm_label_spelled(v, digits[1]).text,
                   isfinite(sm_double_of(record.value)) ? "f32; leave out --weights f32"
                                                        : "a double; scale the weights down");
}

static sm_status write_some(const writing *self, const sm_record *pairs, size_t count,
                            sm_error *error)
{
    sm_merger *merger = self->merger;
    const bool rounds = merger->options->round_to_f32 == SM_YES, any_sign = merger->any_sign;
    uint32_t u[AT_ONCE], v[AT_ONCE];
    double weights[AT_ONCE];
    size_t kept = 0, zero = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t pair = sm_pair_of_key(pairs[i].key);
        const double weight = sm_double_of(pairs[i].value) + 0.0; /* never -0 */
        const bool usable = any_sign | (weight > 0);
        if (!isfinite(weight) ||
            (rounds && usable && weight != 0 && (fabs(weight) > FLT_MAX || (float)weight == 0)))
            return fail_range(self, pairs[i], error);
        u[kept] = (uint32_t)(pair >> 32);
        v[kept] = (uint32_t)pair;
        weights[kept] = rounds && usable ? (float)weight : weight;
        kept += usable;
        zero += !any_sign & (weight == 0);
    }
    merger->pairs += count;
    merger->zero += zero;
    merger->negative += count - kept - zero;
    return sm_writer_add(self->writer, &(sm_batch){kept, u, v, weights}, error);
}

static sm_status write_pairs(void *context, const sm_record *pairs, size_t count, sm_error *error)
{
    for (size_t first = 0; first < count; first += AT_ONCE)
        SM_TRY(write_some(context, pairs + first, sm_min(count - first, AT_ONCE), error));
    return SM_OK;
}

sm_status sm_merger_write(sm_merger *merger, sm_writer *writer, const sm_labels *labels,
                          sm_team *team, sm_error *error)
{
    writing self = {merger, writer, labels};
    return sm_drain_buckets(&merger->buckets,
                            (sm_drain){team, merger->bytes_to_drain, write_pairs, &self}, error);
}
