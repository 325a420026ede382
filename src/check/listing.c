#include "check/listing.h"

#include "import/scan/encoding.h"
#include "source/relabel.h"

#include <stdio.h>

static sm_status read_rows(sm_listing *listing, sm_input *input, sm_row_fn take_row, void *context,
                           sm_error *error)
{
    sm_text *text = &listing->text;
    if (input->window->size == 0)
        return SM_OK;
    SM_TRY(sm_prepare_text(text, input, error));
    text->dialect.delimiter = '\t';
    for (;;) {
        SM_TRY(sm_text_peek_loosely(text, error));
        if (text->ended)
            return SM_OK;
        sm_text_accept(text);
        for (size_t i = 0; i < sm_min(text->row.filled, SM_COUNT_OF(text->row.fields)); i++)
            listing->digest = sm_mix(listing->digest ^ sm_checksum(text->row.fields[i].text,
                                                                   text->row.fields[i].length));
        if (text->row.filled > 0)
            SM_TRY(take_row(context, error));
    }
}

sm_status sm_listing_read(sm_listing *listing, const char *path, const sm_file_header *header,
                          const sm_options *options, sm_row_fn take_row, void *context,
                          sm_error *error)
{
    listing->name = sm_input_name(path);
    listing->sparse = sm_numbering_is_sparse(header);
    sm_label_index_init(&listing->index, &listing->labels, header->bipartite);
    sm_reading reading;
    sm_input input;
    sm_reading_init(&reading, options, true);
    sm_status status = sm_input_open(&input, path, &reading, error);
    if (status == SM_OK)
        status = read_rows(listing, &input, take_row, context, error);
    sm_input_close(&input);
    SM_TRY(status);
    if (!listing->sparse)
        SM_TRY(sm_listing_reserve(listing, header->vertices, error));
    for (uint64_t vertex = 0; !listing->sparse && vertex < header->vertices; vertex++)
        sm_listing_see_vertex(listing, (uint32_t)vertex, (sm_label){NULL, vertex}, false);
    return SM_OK;
}

void sm_listing_free(sm_listing *listing)
{
    sm_label_index_free(&listing->index);
    sm_labels_free(&listing->labels);
    sm_region_free(&listing->places);
}

sm_status sm_listing_add(sm_listing *listing, sm_field field, int end, uint32_t *place,
                         sm_error *error)
{
    sm_label label;
    SM_TRY(sm_text_label(&listing->text, field, end, &label, error));
    return sm_label_index_intern(&listing->index, label, end && listing->index.bipartite, place,
                                 error);
}

void sm_listing_translate(const sm_listing *listing, const uint32_t places[2],
                          const sm_listing *other, uint32_t others[2])
{
    for (int end = 0; end < 2; end++)
        others[end] =
            sm_label_index_find(&other->index, sm_labels_get(&listing->labels, places[end]),
                                sm_labels_on_right(&listing->labels, places[end]));
}

static sm_two_names names_of(sm_label u, sm_label v)
{
    char digits[2][SM_LABEL_DIGITS_SIZE];
    sm_two_names names;
    snprintf(names.text, sizeof names.text, "\"%.80s\" and \"%.80s\"",
             sm_label_spelled(u, digits[0]).text, sm_label_spelled(v, digits[1]).text);
    return names;
}

sm_two_names sm_listed_names(const sm_listing *listing, const uint32_t places[2])
{
    return names_of(sm_labels_get(&listing->labels, places[0]),
                    sm_labels_get(&listing->labels, places[1]));
}

sm_status sm_listing_reserve(sm_listing *listing, uint64_t vertices, sm_error *error)
{
    return sm_region_grow(&listing->places, vertices * sizeof(uint32_t), "the listed vertices",
                          error);
}

void sm_listing_see_vertex(sm_listing *listing, uint32_t vertex, sm_label label, bool right)
{
    const uint32_t place = sm_label_index_find(&listing->index, label, right);
    if (place != SM_NO_VERTEX)
        ((uint32_t *)listing->places.data)[vertex] = place + 1;
}

/* The loop is short, so its loads overlap. */
void sm_listing_find(const sm_listing *listing, const uint32_t *vertices, size_t count,
                     uint32_t *places)
{
    const uint32_t *known = listing->places.data;
    for (size_t i = 0; !listing->sparse && i < count; i++)
        places[i] = known[vertices[i]];
    for (size_t i = 0; listing->sparse && i < count; i++)
        places[i] = sm_label_index_find(&listing->index, (sm_label){NULL, vertices[i]}, false) + 1;
}
