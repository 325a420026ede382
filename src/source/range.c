/* Finding a range of an edge file, and joining it with the others. */
#include "source/range.h"

#include "source/label_parcel.h"
#include "source/relabel.h"

#include <stdlib.h>

void sm_range_free(sm_range *range)
{
    sm_block_index_free(&range->index);
    sm_file_close(&range->file);
    free(range->path);
    free(range);
}

static sm_status fail_not_seekable(const char *path, sm_error *error)
{
    return SM_FAIL(error, SM_BAD_USAGE,
                   "%s: only an edge file that lies uncompressed on a disk can be read in ranges",
                   sm_input_name(path));
}

static sm_status read_ends(sm_range *range, sm_input *input, sm_reading *reading, sm_error *error)
{
    bool is_edge_file;
    SM_TRY(sm_input_open(input, range->path, reading, error));
    SM_TRY(sm_is_edge_file(input, &is_edge_file, error));
    if (is_edge_file && (input->layer_count > 1 || !input->file.seekable))
        return fail_not_seekable(range->path, error);
    range->index.file = &range->file;
    SM_TRY(sm_read_ends(input, &range->index.ends, error));
    return sm_file_open_descriptor(&range->file, input->file.fd, range->path, error);
}

static sm_status open_file(sm_range *range, const sm_options *options, sm_error *error)
{
    const sm_options brief = sm_options_for_a_glance(options);
    sm_reading reading;
    sm_input input;
    if (strcmp(range->path, "-") == 0)
        return fail_not_seekable(range->path, error);
    sm_reading_init(&reading, &brief, true);
    const sm_status status = read_ends(range, &input, &reading, error);
    sm_input_close(&input);
    SM_TRY(status);
    if (options->bipartite == SM_YES && !range->index.ends.header.bipartite)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "%s: a range cannot be given sides; convert the file with --bipartite",
                       range->path);
    if (options->fold_labels == SM_YES)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "%s: --fold-labels does not apply to a range; give it to convert",
                       range->path);
    return sm_refuse_text_options(options, range->path, error);
}

static sm_status store_label(void *context, sm_label label, bool right, sm_error *error)
{
    sm_source *source = context;
    SM_TRY(sm_check_side(&source->range->index.ends.header, right, error));
    if (source->labels.count % SM_MAX_BLOCK_COUNT == 0)
        SM_TRY(sm_report_progress(&source->options, SM_PHASE_READING, 0, 0, error));
    return sm_labels_append(&source->labels, label, right, error);
}

static void take_stock(sm_source *source)
{
    const sm_range *range = source->range;
    source->facts.header = range->index.ends.header;
    source->facts.vertices =
        sm_coverage_is_whole(range->joined.coverage) ? range->index.ends.info.vertices : 0;
}

static sm_status find_range(sm_source *source, uint64_t part, uint64_t parts, sm_error *error)
{
    sm_range *range = source->range;
    sm_block_index *index = &range->index;
    sm_stretch *own = &range->own;
    SM_TRY(open_file(range, &source->options, error));
    own->coverage = (sm_coverage){index->ends.info.checksum, part, part + 1, parts};
    posix_fadvise(range->file.fd, 0, 0, POSIX_FADV_RANDOM);
    SM_TRY(sm_block_index_cut(index, part, parts, &own->from, error));
    SM_TRY(sm_block_index_cut(index, part + 1, parts, &own->to, error));
    SM_TRY(sm_block_index_hash(index, own->from, own->to, &range->offsets_hash, error));
    SM_TRY(sm_block_index_labels(index, own->from, own->to, store_label, source, error));
    if (part + 1 == parts)
        SM_TRY(sm_block_index_check_tail(index, own->to, error));
    posix_fadvise(range->file.fd, 0, 0, POSIX_FADV_NORMAL);
    sm_block_index_free(index);
    range->joined = *own;
    range->labels = &source->labels;
    source->bytes_reread = index->label_bytes;
    source->producer->total = own->to.offset - own->from.offset;
    take_stock(source);
    return SM_OK;
}

static sm_status add_range(sm_source *source, const char *path, sm_error *error)
{
    sm_range *range = sm_allocate(sizeof *range, error);
    if (!range)
        return SM_SYSTEM;
    range->file.fd = -1;
    range->path = sm_copy_string(path, error);
    const sm_status status =
        range->path ? sm_range_add_producer(source, range, true, error) : SM_SYSTEM;
    if (status != SM_OK)
        sm_range_free(range);
    return status;
}

sm_status sm_source_open_range(sm_source **source, const char *path, uint64_t part, uint64_t parts,
                               const sm_options *options, sm_error *error)
{
    *source = NULL;
    if (part >= parts)
        return SM_FAIL(error, SM_BAD_USAGE, "there is no range %" PRIu64 " among %" PRIu64, part,
                       parts);
    SM_TRY(sm_source_new(source, options, error));
    sm_status status = add_range(*source, path, error);
    if (status == SM_OK)
        status = find_range(*source, part, parts, error);
    if (status != SM_OK) {
        sm_source_close(*source);
        *source = NULL;
    }
    return status;
}

static sm_status require_range(const sm_source *source, sm_error *error)
{
    if (source->failure.status != SM_OK)
        return sm_fail_as(error, &source->failure);
    return source->range ? SM_OK : SM_FAIL(error, SM_BAD_USAGE, "the source is not a range");
}

sm_status sm_source_export(const sm_source *source, const sm_channel *channel, sm_error *error)
{
    SM_TRY(require_range(source, error));
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_LABELS);
    sm_parcel_put(&parcel, &source->range->joined, sizeof(sm_stretch));
    return sm_parcel_send(
        &parcel, sm_put_labels(&parcel, &source->labels, source->labels.count, error), error);
}

static sm_status join(sm_source *source, sm_stretch other, sm_error *error)
{
    sm_stretch *joined = &source->range->joined;
    SM_TRY(sm_coverage_require_alike(joined->coverage, other.coverage, error));
    if (sm_coverage_is_whole(other.coverage)) {
        sm_labels_free(&source->labels);
        *joined = other;
        return SM_OK;
    }
    SM_TRY(sm_coverage_extend(&joined->coverage, other.coverage, error));
    if (!sm_chain_links_equal(joined->to, other.from))
        return SM_FAIL(error, SM_BAD_DATA,
                       "block %" PRIu64 " at byte %" PRIu64 ", where range %" PRIu64
                       " starts, differs between two copies of the file",
                       other.from.number, other.from.offset, other.coverage.first);
    joined->to = other.to;
    return SM_OK;
}

static sm_status merge(sm_source *source, sm_parcel *parcel, sm_error *error)
{
    sm_stretch other;
    if (!sm_parcel_get(parcel, &other, sizeof other))
        return sm_parcel_check(parcel, error);
    if (join(source, other, error) != SM_OK) {
        sm_error_prefix(error, "%s: ", source->range->path);
        return error->status;
    }
    return sm_get_labels(parcel, store_label, source, error);
}

sm_status sm_source_merge(sm_source *source, const sm_channel *channel, sm_error *error)
{
    SM_TRY(require_range(source, error));
    if (source->started)
        return SM_FAIL(error, SM_BAD_USAGE, "the source has already been read from");
    sm_error *failure = &source->failure;
    sm_parcel parcel;
    sm_parcel_init(&parcel, channel, SM_PARCEL_LABELS);
    if (sm_parcel_close(&parcel, merge(source, &parcel, failure), failure) != SM_OK)
        return sm_fail_as(error, failure);
    take_stock(source);
    return SM_OK;
}
