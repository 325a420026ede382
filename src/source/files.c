/* The producer for files: each input in turn, through the edge-file reader or an importer. */
#include "source/files.h"

#include "import/guess/labels.h"
#include "source/bookmark.h"
#include "source/relabel.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* At most, for parsing or decompressing, and for each label. */
enum { BYTES_TO_IMPORT = 24 * SM_MIB, BYTES_TO_INDEX = 48, BYTES_TO_RENUMBER = 13 };

/* So many declared vertices without an edge always get a number, unless memory is to be small. */
enum { FREE_VERTICES = 1 << 20, BYTES_FOR_A_FREE_VERTEX = 4096 };

static void close_part(sm_files *self)
{
    sm_importer_close(self->importer);
    sm_input_close(&self->input); /* first, which waits for the blocks that are being decoded */
    sm_reader_close(&self->reader);
    sm_labels_free(&self->part_labels);
    sm_region_free(&self->numbers);
    self->importer = NULL;
    self->kind = SM_NO_PART;
}

/* Parts that are read alike are described once. */
static void describe_part(sm_files *self, const char *name, const char *description, bool bipartite)
{
    char text[sizeof self->described];
    snprintf(text, sizeof text, "%s%s, %sbipartite", description, self->input.wrapping,
             bipartite ? "" : "not ");
    if (strcmp(text, self->described) != 0)
        sm_note(&self->source->reading.notes, SM_NOTICE_UNDERSTOOD, "%s: %s", name, text);
    memcpy(self->described, text, sizeof text);
}

static sm_status join_graph(sm_files *self, const char *name, bool bipartite, sm_choice weighted,
                            sm_error *error)
{
    sm_file_header *header = &self->producer.facts.header;
    if (self->joined++ == 0) {
        header->bipartite = bipartite;
        sm_label_index_init(&self->import.collector.index, &self->source->labels, bipartite);
    }
    if (bipartite != header->bipartite)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: this part is %sbipartite, unlike the first; --bipartite makes all so",
                       name, bipartite ? "" : "not ");
    if (weighted != SM_AUTO && self->weighted != SM_AUTO && weighted != self->weighted)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: this part has %sweights, unlike those before it; --weight-column none "
                       "ignores all weights",
                       name, weighted == SM_YES ? "" : "no ");
    if (weighted != SM_AUTO)
        self->weighted = weighted;
    return SM_OK;
}

static sm_status store_label(void *context, sm_label label, bool right, sm_error *error)
{
    sm_files *self = context;
    const uint64_t stated = self->source->positives.vertices;
    if (self->kind == SM_DESCRIBED)
        return SM_OK;
    if (stated > 0 && self->source->labels.count == stated)
        return SM_FAIL(error, SM_BAD_DATA,
                       "it has more vertices than the file's last block states");
    return sm_labels_append(self->kind == SM_AS_STORED ? &self->source->labels : &self->part_labels,
                            label, right, error);
}

/* A pipe or an archive does not tell its vertices before they come. */
static bool only_drops_signs(const sm_files *self, const sm_file_header *header, uint64_t vertices)
{
    const sm_options *options = &self->source->options;
    return self->source->may_renumber && vertices > 0 && sm_drops_signs(header, options) &&
           !sm_alters_weights(header, options);
}

sm_status sm_files_admit(sm_files *self, const char *name, const sm_file_header *header,
                         sm_error *error)
{
    const sm_options *options = &self->source->options;
    sm_graph_facts *facts = &self->producer.facts;
    if (self->parts.count == 1)
        SM_TRY(sm_refuse_text_options(options, name, error));
    const uint64_t vertices = self->ends ? self->ends[0].info.vertices
                                         : sm_reader_peek_vertices(&self->reader, &self->input);
    const bool bipartite = header->bipartite || options->bipartite == SM_YES,
               drops_signs = only_drops_signs(self, header, vertices),
               changed = bipartite != header->bipartite ||
                         (sm_weights_change(header, options) && !drops_signs) ||
                         (options->fold_labels == SM_YES && !header->numbered);
    self->kind = self->parts.count > 1 || changed || sm_numbering_is_sparse(header) ? SM_RELABELLED
                                                                                    : SM_AS_STORED;
    if (self->import.preview)
        self->kind = SM_DESCRIBED;
    self->is_as_stored = self->kind == SM_AS_STORED;
    if (self->is_as_stored) {
        facts->header = *header;
        facts->header.any_sign &= !drops_signs;
        facts->stated_vertices = vertices;
    }
    if (self->is_as_stored && drops_signs)
        SM_TRY(sm_positives_init(&self->source->positives, vertices, error));
    /* A spool would not outlast the process. */
    facts->repeatable = self->ends || (self->is_as_stored && self->input.has_tail);
    describe_part(self, name, header->any_sign ? "signed edge file" : "edge file", bipartite);
    /* A copy as stored stays at version 1, and so keeps the doubt. */
    if (sm_has_objective(options) || self->kind == SM_RELABELLED)
        sm_doubt_signs(header, options, name, &self->source->reading.notes);
    return join_graph(self, name, bipartite, SM_AUTO, error);
}

static sm_status open_edge_file(sm_files *self, sm_error *error)
{
    SM_TRY(sm_reader_open(&self->reader, &self->input, false, store_label, self, error));
    SM_TRY(sm_files_admit(self, self->input.file.name, &self->reader.header, error));
    if (self->is_as_stored)
        sm_source_share_window(self->source, self->input.window);
    return SM_OK;
}

/* The part that a bookmark lies in. */
static sm_status reopen_part(sm_files *self, sm_error *error)
{
    sm_source *source = self->source;
    SM_TRY(sm_input_open_from(&self->input, self->parts.paths[self->finished],
                              self->mark.link.offset, &source->reading, error));
    if (self->is_as_stored)
        sm_source_share_window(source, self->input.window);
    SM_TRY(sm_reader_open_at(&self->reader, &self->input, &self->ends[self->finished].header,
                             self->is_as_stored ? &source->labels : &self->part_labels, &self->mark,
                             error));
    self->reader.take_label = store_label;
    self->reader.context = self;
    return SM_OK;
}

static sm_status open_part(sm_files *self, sm_error *error)
{
    const char *path = self->parts.paths[self->opened++];
    const sm_format format = self->source->options.format;
    bool edge_file = false;
    sm_status status = sm_input_open(&self->input, path, &self->source->reading, error);
    if (status == SM_OK)
        status = sm_is_edge_file(&self->input, &edge_file, error);
    if (status == SM_BAD_DATA && format >= SM_FORMAT_U32_U32)
        sm_error_append(error, "; if the records only start like an archive, say --no-decompress");
    SM_TRY(status);
    /* Spark writes a part for each task, with or without rows. */
    if (self->input.window->size == 0 && (self->joined > 0 || self->opened < self->parts.count)) {
        sm_note(&self->source->reading.notes, SM_NOTICE_UNDERSTOOD, "%s: empty",
                self->input.file.name);
        self->kind = SM_EMPTY_PART;
        return SM_OK;
    }
    if (edge_file || format == SM_FORMAT_EDGE_FILE)
        return open_edge_file(self, error);
    SM_TRY(sm_importer_open(&self->importer, &self->input, path, &self->import, error));
    self->kind = SM_IMPORTED;
    self->has_text = true;
    describe_part(self, self->input.file.name, self->importer->description,
                  self->importer->bipartite);
    return join_graph(self, self->input.file.name, self->importer->bipartite,
                      self->importer->weighted, error);
}

/* A pipe or an archive has to be read through. */
static sm_status describe_edge_file(sm_files *self, sm_error *error)
{
    sm_reader *reader = &self->reader;
    SM_TRY(self->input.has_tail ? sm_reader_skip_to_end(reader, &self->input, error)
                                : sm_reader_next(reader, &self->scratch, error));
    reader->ended |= self->input.has_tail;
    self->producer.facts.file = reader->info;
    return SM_OK;
}

static sm_status read_part(sm_files *self, sm_edge_buffer *edges, sm_error *error)
{
    self->import.collector.edges = edges;
    if (self->kind == SM_EMPTY_PART || self->kind == SM_DESCRIBED)
        return self->kind == SM_EMPTY_PART ? SM_OK : describe_edge_file(self, error);
    if (self->kind == SM_IMPORTED)
        return sm_importer_fill(self->importer, error);
    if (self->kind == SM_AS_STORED)
        return sm_reader_next_undecoded(&self->reader, &self->producer.undecoded, error);
    sm_collector *collector = &self->import.collector;
    SM_TRY(sm_relabel_block(&self->reader, &self->part_labels, &self->source->options,
                            &self->scratch, &self->numbers, collector, error));
    return self->reader.ended ? sm_relabel_rest(&self->reader, &self->part_labels, collector, error)
                              : SM_OK;
}

static uint64_t label_bytes(const sm_files *self)
{
    const sm_graph_facts *facts = &self->producer.facts;
    const sm_labels *labels = &self->source->labels;
    const uint64_t stored =
                       facts->header.numbered ? 0 : sm_max(labels->count, facts->stated_vertices),
                   bytes = stored * sizeof **labels->entries + labels->text_end;
    const sm_options *options = &self->source->options;
    const uint64_t copies =
        (options->fold_labels == SM_YES ? 3U : 1U) + (self->ends && sm_has_goal(options));
    return self->is_as_stored ? bytes + self->source->positives.vertices * BYTES_TO_RENUMBER
                              : BYTES_TO_IMPORT + copies * (bytes + stored * BYTES_TO_INDEX);
}

/* Memory must follow the edges, and not a count in a header. */
static sm_status join_declared(sm_files *self, const char *name, sm_error *error)
{
    const sm_options *options = &self->source->options;
    sm_notes *notes = &self->source->reading.notes;
    sm_collector *collector = &self->import.collector;
    uint64_t *unlisted = self->producer.facts.unlisted;
    const uint64_t most = options->memory
                              ? sm_min(options->memory / BYTES_FOR_A_FREE_VERTEX, FREE_VERTICES)
                              : FREE_VERTICES;
    SM_TRY(sm_declared_join(&collector->declared, &collector->index, &collector->spellings,
                            sm_max(most, self->source->labels.count), unlisted, error));
    if (unlisted[0] == 0 && unlisted[1] == 0)
        return SM_OK;
    /* A signed file is made for the objectives that count what is left out. */
    if (options->keeps_signs == SM_YES && !sm_has_objective(options))
        sm_doubt(notes,
                 "%s: too many declared vertices have no edge for an edge file to hold them; "
                 "to count them as left out, give match this input itself",
                 name);
    else
        sm_note(notes, SM_NOTICE_UNDERSTOOD,
                "%s: so many declared vertices have no edge that they are only counted, as left "
                "out; no edge file or certificate holds them",
                name);
    return SM_OK;
}

static sm_status conclude(sm_files *self, sm_error *error)
{
    const sm_options *options = &self->source->options;
    sm_notes *notes = &self->source->reading.notes;
    const char *name = self->parts.count > 1 ? "the parts" : sm_input_name(self->parts.paths[0]);
    sm_import_conclude(&self->import, name, options, notes);
    if (!self->import.preview)
        SM_TRY(join_declared(self, name, error));
    if (self->has_text && options->text_labels == SM_NO && options->fold_labels == SM_NO)
        SM_TRY(sm_doubt_twins(&self->import.collector.index, name, notes, error));
    return SM_OK;
}

static void free_import(sm_files *self)
{
    sm_import_free(&self->import);
    sm_spellings_free(&self->import.collector.spellings);
    sm_declared_free(&self->import.collector.declared);
}

void sm_files_take_stock(sm_files *self)
{
    sm_graph_facts *facts = &self->producer.facts;
    facts->label_bytes = label_bytes(self);
    facts->text_bytes = self->source->labels.text_end;
    facts->dropped = self->import.collector.dropped;
    facts->progress = self->source->reading.bytes;
    facts->vertices = facts->header.numbered ? facts->header.vertices : self->source->labels.count;
}

static sm_status finish_part(sm_files *self, sm_error *error)
{
    const uint64_t checksum = self->kind == SM_EMPTY_PART ? 0 : self->reader.info.checksum;
    if (self->ends && checksum != self->ends[self->finished].info.checksum)
        return SM_FAIL(error, SM_BAD_DATA, "%s: the input has changed since the run began",
                       self->input.file.name);
    close_part(self);
    self->finished++;
    self->mark = (sm_reader_mark){0};
    return SM_OK;
}

static sm_status fill(sm_producer *producer, sm_edge_buffer *edges, bool *last, sm_error *error)
{
    sm_files *self = (sm_files *)producer;
    if (!self->input.reading)
        SM_TRY(self->kind == SM_NO_PART ? open_part(self, error) : reopen_part(self, error));
    SM_TRY(read_part(self, edges, error));
    if (self->kind == SM_IMPORTED ? self->importer->ended
                                  : self->kind == SM_EMPTY_PART || self->reader.ended) {
        SM_TRY(finish_part(self, error));
        *last = self->opened == self->parts.count || (self->import.preview && self->joined > 0);
    } else if (self->ends && self->kind != SM_IMPORTED) {
        self->mark = sm_reader_mark_of(&self->reader);
    }
    if (*last) {
        SM_TRY(conclude(self, error));
        free_import(self);
    }
    sm_files_take_stock(self);
    return sm_notes_enforce(&self->source->reading.notes, error);
}

static void close_files(sm_producer *producer)
{
    sm_files *self = (sm_files *)producer;
    close_part(self);
    free_import(self);
    sm_region_free(&self->ends_memory);
    if (!self->is_repeat)
        sm_parts_free(&self->parts);
    if (!self->is_repeat && self->source->reading.folder != AT_FDCWD)
        close(self->source->reading.folder);
    free(self);
}

static sm_status repeat(sm_producer *producer, const sm_options *options, sm_source **again,
                        sm_error *error);

sm_status sm_files_add_producer(sm_source *source, sm_error *error)
{
    sm_files *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    source->producer = &self->producer;
    self->producer = (sm_producer){fill,
                                   close_files,
                                   .phase = SM_PHASE_READING,
                                   .repeat = repeat,
                                   .save = sm_files_save,
                                   .restore = sm_files_restore};
    self->source = source;
    self->weighted = SM_AUTO;
    sm_collector_configure(&self->import.collector, &source->options);
    /* Under an objective, one more vertex could change the answer. */
    self->import.collector.keeps_ends =
        source->options.keeps_ends == SM_YES && !sm_has_objective(&source->options);
    self->producer.facts.header.any_sign = self->import.collector.any_sign;
    return source->options.fold_labels == SM_YES
               ? sm_spellings_start(&self->import.collector.spellings, error)
               : SM_OK;
}

/* The same parts give the same numbers. Their notices have been given. */
static sm_status relabel_again(const sm_files *first, const sm_options *options, sm_source **again,
                               sm_error *error)
{
    SM_TRY(sm_source_new(again, options, error));
    (*again)->options.notice = NULL;
    SM_TRY(sm_files_add_producer(*again, error));
    sm_files *self = (sm_files *)(*again)->producer;
    self->is_repeat = true;
    self->parts = first->parts;
    self->ends = first->ends;
    self->producer.total = first->parts.bytes;
    (*again)->reading.folder = first->source->reading.folder;
    return SM_OK;
}

static sm_status repeat(sm_producer *producer, const sm_options *options, sm_source **again,
                        sm_error *error)
{
    const sm_files *self = (sm_files *)producer;
    const sm_source *source = self->source;
    const sm_file_info *info = &self->reader.info;
    if (!self->is_as_stored)
        return relabel_again(self, options, again, error);
    return sm_source_reread(again,
                            (sm_stored_edges){self->parts.paths[0], -1, source->reading.folder,
                                              info->bytes, info, &producer->facts.header,
                                              &source->labels},
                            options, error);
}
