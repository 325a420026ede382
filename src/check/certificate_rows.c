#include "check/certificate_rows.h"

#include "base/number.h"

sm_status sm_row_count(const sm_text *text, size_t column, const char *what, uint64_t most,
                       uint64_t *count, sm_error *error)
{
    const sm_field field = text->row.fields[column];
    if (sm_parse_unsigned(field.text, field.length, count) && *count <= most)
        return SM_OK;
    return SM_TEXT_FAIL(text, error, "%s \"%.*s\" is not a whole number from 0 to %" PRIu64, what,
                        SM_SHOWN(field), most);
}

sm_status sm_row_label(sm_certificate *certificate, size_t column, bool right, uint32_t *place,
                       sm_error *error)
{
    sm_listing *listing = &certificate->listing;
    SM_TRY(sm_listing_add(listing, listing->text.row.fields[column], right, place, error));
    uint64_t *line = (uint64_t *)certificate->lines.data + *place;
    *line = *line ? *line : listing->text.line;
    return SM_OK;
}

sm_status sm_row_side(const sm_certificate *certificate, size_t column, bool *right,
                      sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const sm_field word = text->row.fields[column];
    const bool bipartite = certificate->listing.index.bipartite;
    *right = sm_field_is(word, "right");
    const bool sided = *right || sm_field_is(word, "left");
    if (text->row.count != 4 || (!sided && !sm_field_is(word, "vertex")))
        return SM_TEXT_FAIL(
            text, error, "expected %sset, vertex, left or right and three fields, or bound and one",
            certificate->version > 1 ? "pair, " : "");
    if (sided != bipartite)
        return SM_TEXT_FAIL(text, error, "this vertex has %s side, but the graph is %sbipartite",
                            sided ? "a" : "no", bipartite ? "" : "not ");
    return SM_OK;
}

sm_status sm_row_fail_twice(const sm_text *text, size_t column, uint64_t line, sm_error *error)
{
    return SM_TEXT_FAIL(text, error, "\"%.*s\" is listed twice: also on line %" PRIu64,
                        SM_SHOWN(text->row.fields[column]), line);
}
