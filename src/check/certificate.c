#include "check/certificate.h"

#include "check/certificate_rows.h"

enum { FIRST_WITH_RULES = 4, NEWEST_VERSION = 4 };

static sm_status read_version(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    if (!sm_row_is(text, "certificate", 2))
        return SM_TEXT_FAIL(text, error,
                            "not a certificate; `shadowmatch match --certificate` writes one");
    SM_TRY(sm_row_count(text, 1, "version", UINT64_MAX, &certificate->version, error));
    return certificate->version >= 1 && certificate->version <= NEWEST_VERSION
               ? SM_OK
               : SM_TEXT_FAIL(text, error,
                              "a certificate of version %" PRIu64
                              "; this release reads versions 1 to %d",
                              certificate->version, NEWEST_VERSION);
}

static sm_status read_objective(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const sm_field name = text->row.fields[1];
    const bool alone = sm_row_is(text, "objective", 2);
    double cost = INFINITY;
    if (alone && sm_field_is(name, "heaviest"))
        return SM_OK;
    if (sm_row_is(text, "objective", 3) && sm_field_is(name, "unmatched-cost"))
        SM_TRY(sm_text_weight(text, text->row.fields[2], '.', &cost, error));
    else if (!alone || (!sm_field_is(name, "most-pairs") && !sm_field_is(name, "minimize")))
        return SM_TEXT_FAIL(text, error,
                            "expected \"objective\" and heaviest, most-pairs, minimize, or "
                            "unmatched-cost and a number");
    certificate->minimizes = !sm_field_is(name, "most-pairs");
    certificate->worth = 2.0L * cost;
    return SM_OK;
}

/* For a row that names two more labels. */
static sm_status make_room(sm_certificate *certificate, sm_error *error)
{
    const size_t places = certificate->listing.labels.count + 3;
    SM_TRY(
        sm_region_grow(&certificate->lines, places * sizeof(uint64_t), "the certificate", error));
    for (sm_certified_dual *dual = certificate->duals;
         dual < certificate->duals + certificate->dual_count; dual++) {
        SM_TRY(sm_region_grow(&dual->set_memory, (dual->set_count + 2) * sizeof(sm_certified_set),
                              "the certificate", error));
        dual->sets = dual->set_memory.data;
        SM_TRY(sm_region_grow(&dual->vertex_memory, places * sizeof(sm_certified_vertex),
                              "the certificate", error));
        dual->vertices = dual->vertex_memory.data;
    }
    return SM_OK;
}

static sm_status read_capacity(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const uint64_t listed = certificate->listing.labels.count;
    uint64_t count;
    uint32_t place;
    bool right;
    SM_TRY(sm_row_side(certificate, 1, &right, error));
    SM_TRY(sm_row_count(text, 3, "capacity", UINT32_MAX, &count, error));
    SM_TRY(sm_row_label(certificate, 2, right, &place, error));
    if (place < listed)
        return sm_row_fail_twice(text, 2, ((const uint64_t *)certificate->lines.data)[place],
                                 error);
    SM_TRY(sm_region_grow(&certificate->capacities, (listed + 1) * sizeof(uint64_t),
                          "the certificate", error));
    ((uint64_t *)certificate->capacities.data)[place] = count + 1;
    certificate->has_capacities = true;
    return SM_OK;
}

uint64_t sm_certified_capacity(const sm_certificate *certificate, sm_label label, bool right)
{
    if (certificate->given)
        return sm_capacity_of(certificate->given, label, right);
    const uint32_t place = certificate->has_capacities
                               ? sm_label_index_find(&certificate->listing.index, label, right)
                               : SM_NO_VERTEX;
    const uint64_t *listed = certificate->capacities.data;
    return place < certificate->capacities.size / sizeof *listed && listed[place]
               ? listed[place] - 1
               : 1;
}

static sm_status read_before_duals(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    if (certificate->version > 1 && sm_row_is(text, "capacity", 4) &&
        !sm_has_certified_rules(&certificate->rules))
        return read_capacity(certificate, error);
    return certificate->version >= FIRST_WITH_RULES && !sm_field_is(text->row.fields[0], "unit")
               ? sm_read_rule_row(certificate, error)
               : sm_begin_dual(certificate, error);
}

static sm_status read_row(void *context, sm_error *error)
{
    sm_certificate *certificate = context;
    const sm_text *text = &certificate->listing.text;
    const bool extended = certificate->version > 1;
    if (certificate->rows++ == 0)
        return read_version(certificate, error);
    if (extended && certificate->rows == 2)
        return read_objective(certificate, error);
    SM_TRY(make_room(certificate, error));
    if (certificate->dual_count == 0)
        return read_before_duals(certificate, error);
    if (!certificate->ended)
        return sm_read_dual_row(certificate, error);
    return extended && certificate->dual_count == 1 && sm_row_is(text, "unit", 2)
               ? sm_begin_dual(certificate, error)
               : SM_TEXT_FAIL(text, error, "a row follows the bound, which ends a certificate");
}

sm_status sm_certificate_load(sm_certificate *certificate, const char *path,
                              const sm_file_header *header, const sm_options *options,
                              sm_error *error)
{
    SM_TRY(sm_listing_read(&certificate->listing, path, header, options, read_row, certificate,
                           error));
    return certificate->ended
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA, "%s: the certificate is %s", certificate->listing.name,
                         certificate->rows ? "truncated: it ends before its bound" : "empty");
}

void sm_certificate_free(sm_certificate *certificate)
{
    sm_listing_free(&certificate->listing);
    sm_region_free(&certificate->capacities);
    sm_region_free(&certificate->lines);
    sm_pair_table_free(&certificate->rules.barred);
    sm_region_free(&certificate->rules.needs);
    sm_region_free(&certificate->rules.forced_memory);
    for (size_t i = 0; i < SM_COUNT_OF(certificate->duals); i++) {
        sm_pair_table_free(&certificate->duals[i].pairs);
        sm_region_free(&certificate->duals[i].set_memory);
        sm_region_free(&certificate->duals[i].vertex_memory);
        sm_region_free(&certificate->duals[i].large_values);
    }
}
