#include "source/bookmark.h"

#include "source/files.h"
#include "source/label_parcel.h"
#include "source/range.h"

#include <sys/stat.h>
#include <unistd.h>

static sm_status fail_not_resumable(const char *name, const char *kind, sm_error *error)
{
    return SM_FAIL(error, SM_BAD_USAGE,
                   "%s: --checkpoint needs an edge file that lies uncompressed on a disk, and "
                   "this is %s; `shadowmatch convert` makes one",
                   name, kind);
}

static sm_status read_ends(sm_input *input, const char *path, sm_reading *reading,
                           sm_edge_file_ends *ends, sm_error *error)
{
    bool is_edge_file;
    SM_TRY(sm_input_open(input, path, reading, error));
    SM_TRY(sm_is_edge_file(input, &is_edge_file, error));
    if (input->window->size == 0)
        return SM_OK;
    if (!is_edge_file || input->layer_count > 1 || !input->file.seekable)
        return fail_not_resumable(path, is_edge_file ? "compressed" : "text or raw records", error);
    return sm_read_ends(input, ends, error);
}

/* A pipe is not even opened, as that would disturb its writer. */
static sm_status identify_part(const sm_source *source, const char *path, sm_edge_file_ends *ends,
                               sm_error *error)
{
    const sm_options brief = sm_options_for_a_glance(&source->options);
    struct stat status;
    if (strcmp(path, "-") == 0 || (fstatat(source->reading.folder, path, &status, 0) == 0 &&
                                   !S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode)))
        return fail_not_resumable(sm_input_name(path), "a pipe or a stream", error);
    sm_reading reading;
    sm_input input;
    sm_reading_init(&reading, &brief, true);
    reading.folder = source->reading.folder;
    const sm_status result = read_ends(&input, path, &reading, ends, error);
    sm_input_close(&input);
    return result;
}

sm_status sm_source_identify(sm_source *source, const sm_edge_file_ends **ends, size_t *count,
                             sm_error *error)
{
    if (source->started)
        return SM_FAIL(error, SM_BAD_USAGE, "the source has already been read from");
    if (source->range) {
        *ends = &source->range->index.ends;
        *count = 1;
        return SM_OK;
    }
    sm_files *files = (sm_files *)source->producer;
    if (source->producer->save != sm_files_save)
        return fail_not_resumable(source->pairs ? "--points" : "the source",
                                  source->pairs ? "a table of points" : "generated", error);
    *count = files->parts.count;
    SM_TRY(sm_region_grow(&files->ends_memory, *count * sizeof **ends, "the parts", error));
    sm_edge_file_ends *own = files->ends_memory.data;
    uint64_t bytes = 0;
    for (size_t part = 0; part < *count; part++) {
        SM_TRY(identify_part(source, files->parts.paths[part], &own[part], error));
        bytes += own[part].info.bytes;
    }
    if (bytes == 0)
        return fail_not_resumable(files->parts.paths[0], "empty", error);
    *ends = files->ends = own;
    source->is_resumable = true;
    return SM_OK;
}

sm_status sm_source_save(const sm_source *source, sm_parcel *parcel, sm_error *error)
{
    sm_parcel_put_count(parcel, source->edges);
    return source->producer->save(source->producer, parcel, error);
}

sm_status sm_source_restore(sm_source *source, sm_parcel *parcel, sm_error *error)
{
    source->edges = sm_parcel_get_count(parcel);
    SM_TRY(source->producer->restore(source->producer, parcel, error));
    source->facts = source->producer->facts;
    source->started = source->ended;
    source->reader = getpid();
    sm_notes_deliver(&source->reading.notes, &source->options);
    SM_TRY(sm_notes_enforce(&source->reading.notes, error));
    return sm_parcel_check(parcel, error);
}

void sm_get_mark(sm_parcel *parcel, sm_reader_mark *mark, const sm_file_info *info)
{
    sm_parcel_get(parcel, mark, sizeof *mark);
    sm_parcel_expect(parcel, mark->link.offset == 0 ||
                                 (mark->link.offset < info->bytes &&
                                  (info->labelled ? mark->link.vertices <= info->vertices
                                                  : mark->link.vertices == info->vertices)));
}

static uint64_t labels_before(const sm_file_header *header, const sm_reader_mark *mark)
{
    return header->numbered ? 0 : mark->link.vertices;
}

static void save_ranks(const sm_positives *positives, uint64_t vertices, sm_parcel *parcel)
{
    for (uint32_t vertex = 0; vertex < vertices; vertex++) {
        const uint32_t rank =
            sm_is_ranked(positives, vertex) ? sm_shifted(&positives->shifts, vertex) : SM_NO_VERTEX;
        sm_parcel_put(parcel, &rank, sizeof rank);
    }
}

/* They must be the numbers from 0, each once. */
static sm_status restore_ranks(sm_positives *positives, uint64_t vertices, sm_parcel *parcel,
                               sm_error *error)
{
    sm_region memory = {0};
    if (!sm_parcel_expect(parcel, vertices <= positives->vertices))
        return SM_OK;
    SM_TRY(sm_region_grow(&memory, vertices * sizeof(uint32_t), "the vertices", error));
    uint32_t *by_rank = memory.data, count = 0;
    for (uint32_t vertex = 0, rank; vertex < vertices; vertex++)
        if (sm_parcel_get(parcel, &rank, sizeof rank) && rank != SM_NO_VERTEX &&
            sm_parcel_expect(parcel, rank < vertices)) {
            by_rank[rank] = vertex + 1;
            count++;
        }
    for (uint32_t rank = 0; rank < count && sm_parcel_expect(parcel, by_rank[rank] > 0); rank++)
        sm_rank_vertex(positives, by_rank[rank] - 1);
    sm_region_free(&memory);
    return SM_OK;
}

/* A read that was cancelled may have brought labels beyond the mark. The ends of dropped edges need
 * no list, as an edge file declares all of its vertices anyway. */
sm_status sm_files_save(const sm_producer *producer, sm_parcel *parcel, sm_error *error)
{
    const sm_files *self = (const sm_files *)producer;
    const sm_graph_facts *facts = &producer->facts;
    const sm_collector *collector = &self->import.collector;
    const bool has_ended = self->finished == self->parts.count;
    sm_parcel_put_count(parcel, self->finished);
    sm_parcel_put(parcel, &self->mark, sizeof self->mark);
    sm_parcel_put(parcel, &self->source->facts.dropped, sizeof(sm_dropped));
    SM_TRY(sm_put_labels(parcel, &self->source->labels,
                         facts->header.numbered ? 0 : facts->vertices, error));
    if (self->source->positives.vertices > 0)
        save_ranks(&self->source->positives, facts->vertices, parcel);
    if (has_ended)
        return SM_OK;
    const uint64_t of_part = labels_before(&self->ends[self->finished].header, &self->mark);
    SM_TRY(
        sm_put_labels(parcel, &self->part_labels, sm_min(of_part, self->part_labels.count), error));
    const sm_labels *lists[] = {&collector->declared.names, &collector->spellings.firsts};
    for (size_t i = 0; i < SM_COUNT_OF(lists); i++)
        SM_TRY(sm_put_labels(parcel, lists[i], lists[i]->count, error));
    return SM_OK;
}

static sm_status number_label(void *context, sm_label label, bool right, sm_error *error)
{
    sm_label_index *index = context;
    uint32_t vertex;
    SM_TRY(sm_check_side(&(sm_file_header){.bipartite = index->bipartite}, right, error));
    SM_TRY(sm_label_index_intern(index, label, right, &vertex, error));
    return vertex + 1 == index->labels->count
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA, "two vertices have the same label");
}

static sm_status respell(void *spellings, sm_label label, bool right, sm_error *error)
{
    return sm_respell(spellings, &label, right, error);
}

static sm_status restore_rest(sm_files *self, sm_parcel *parcel, sm_error *error)
{
    sm_collector *collector = &self->import.collector;
    const bool renumbers = self->kind == SM_RELABELLED;
    SM_TRY(sm_get_labels(parcel, sm_append_label, &self->part_labels, error));
    SM_TRY(sm_get_labels(parcel, sm_append_label, &collector->declared.names, error));
    SM_TRY(sm_get_labels(parcel, respell, &collector->spellings, error));
    if (self->kind != SM_NO_PART)
        sm_parcel_expect(parcel,
                         (renumbers ? &self->part_labels : &self->source->labels)->count ==
                             labels_before(&self->ends[self->finished].header, &self->mark));
    return SM_OK;
}

/* What the headers of the parts so far imply is not saved, but found again. */
sm_status sm_files_restore(sm_producer *producer, sm_parcel *parcel, sm_error *error)
{
    static const sm_file_info none;
    sm_files *self = (sm_files *)producer;
    sm_source *source = self->source;
    sm_collector *collector = &self->import.collector;
    self->finished = sm_parcel_get_at_most(parcel, self->parts.count);
    source->ended = self->finished == self->parts.count;
    sm_get_mark(parcel, &self->mark, source->ended ? &none : &self->ends[self->finished].info);
    sm_parcel_get(parcel, &collector->dropped, sizeof collector->dropped);
    SM_TRY(sm_parcel_check(parcel, error));
    const bool is_in_part = self->mark.link.offset > 0;
    for (; self->opened < self->finished + is_in_part; self->opened++) {
        const sm_edge_file_ends *ends = &self->ends[self->opened];
        if (ends->info.bytes > 0)
            SM_TRY(sm_files_admit(self, self->parts.paths[self->opened], &ends->header, error));
        self->reader.info = ends->info;
        producer->total -=
            sm_min(producer->total,
                   self->opened < self->finished ? ends->info.bytes : self->mark.link.offset);
    }
    const bool is_indexed = self->kind == SM_RELABELLED && !source->ended;
    SM_TRY(is_indexed ? sm_get_labels(parcel, number_label, &collector->index, error)
                      : sm_get_labels(parcel, sm_append_label, &source->labels, error));
    sm_files_take_stock(self);
    source->positives.dropped = collector->dropped;
    if (source->positives.vertices > 0)
        SM_TRY(restore_ranks(&source->positives, source->labels.count, parcel, error));
    if (self->kind == SM_AS_STORED && source->ended)
        sm_parcel_expect(parcel, producer->facts.vertices == self->reader.info.vertices);
    if (!is_in_part)
        self->kind = SM_NO_PART;
    return source->ended ? SM_OK : restore_rest(self, parcel, error);
}
