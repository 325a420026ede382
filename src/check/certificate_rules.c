/* The rows that say which rules a certificate assumes. */
#include "check/certificate_rows.h"

/* For a vertex that a row is about to ask more of. */
static sm_status find_needs(sm_certificate *certificate, uint32_t place, sm_certified_needs **needs,
                            uint64_t *capacity, sm_error *error)
{
    sm_region *memory = &certificate->rules.needs;
    SM_TRY(sm_region_grow(memory, ((size_t)place + 2) * sizeof **needs, "the certificate", error));
    *needs = (sm_certified_needs *)memory->data + place + 1;
    *capacity = sm_capacity_at(certificate, place);
    return SM_OK;
}

static sm_status read_minimum(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    sm_certified_needs *needs;
    uint64_t count, capacity;
    uint32_t place;
    bool right;
    SM_TRY(sm_row_side(certificate, 1, &right, error));
    SM_TRY(sm_row_count(text, 3, "minimum", UINT32_MAX, &count, error));
    SM_TRY(sm_row_label(certificate, 2, right, &place, error));
    SM_TRY(find_needs(certificate, place, &needs, &capacity, error));
    if (needs->minimum > 0)
        return SM_TEXT_FAIL(text, error, "\"%.*s\" has two minimums",
                            SM_SHOWN(text->row.fields[2]));
    if (count == 0 || count > capacity)
        return SM_TEXT_FAIL(text, error,
                            "the minimum of \"%.*s\" is not from 1 to its capacity of %" PRIu64,
                            SM_SHOWN(text->row.fields[2]), capacity);
    needs->minimum = (uint32_t)count;
    certificate->rules.minimums++;
    return SM_OK;
}

static sm_status read_spread(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const bool right = sm_field_is(text->row.fields[1], "target");
    if (certificate->rules.spread || (!right && !sm_field_is(text->row.fields[1], "source")))
        return SM_TEXT_FAIL(text, error, "expected one \"spread\", with source or target");
    if (!certificate->listing.index.bipartite || !isinf(certificate->worth))
        return SM_TEXT_FAIL(text, error,
                            "a spread needs a bipartite graph, and most-pairs or minimize");
    certificate->rules.spread = right ? SM_PROOF_SPREADS_TARGETS : SM_PROOF_SPREADS_SOURCES;
    return SM_OK;
}

static sm_status bar_pair(sm_certificate *certificate, uint64_t how, uint32_t places[2],
                          sm_error *error)
{
    sm_pair_table *barred = &certificate->rules.barred;
    const size_t count = barred->count;
    SM_TRY(sm_row_label(certificate, 1, false, &places[0], error));
    SM_TRY(sm_row_label(certificate, 2, true, &places[1], error));
    if (places[0] != places[1])
        SM_TRY(sm_pair_table_set(barred, places[0] + 1, places[1] + 1, how, error));
    return barred->count > count ? SM_OK
                                 : SM_TEXT_FAIL(&certificate->listing.text, error,
                                                "this pair is a loop, or is listed twice");
}

static sm_status read_force(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    sm_certified_rules *rules = &certificate->rules;
    SM_TRY(sm_region_grow(&rules->forced_memory, (rules->forced_count + 1) * sizeof *rules->forced,
                          "the certificate", error));
    rules->forced = rules->forced_memory.data;
    sm_forced_row *row = &rules->forced[rules->forced_count++];
    row->line = text->line;
    SM_TRY(bar_pair(certificate, rules->forced_count, row->places, error));
    for (int end = 0; end < 2; end++) {
        sm_certified_needs *needs;
        uint64_t capacity;
        SM_TRY(find_needs(certificate, row->places[end], &needs, &capacity, error));
        if (needs->forced++ == capacity)
            return SM_TEXT_FAIL(text, error, "\"%.*s\" is forced over its capacity of %" PRIu64,
                                SM_SHOWN(text->row.fields[1 + end]), capacity);
    }
    return SM_OK;
}

static sm_status read_forbid(sm_certificate *certificate, sm_error *error)
{
    uint32_t places[2];
    return bar_pair(certificate, SM_FORBIDDEN_ROW + certificate->listing.text.line, places, error);
}

sm_status sm_read_rule_row(sm_certificate *certificate, sm_error *error)
{
    static const struct {
        const char *word;
        size_t fields;
        sm_status (*read)(sm_certificate *, sm_error *);
    } kinds[] = {{"minimum", 4, read_minimum},
                 {"spread", 2, read_spread},
                 {"force", 3, read_force},
                 {"forbid", 3, read_forbid}};
    const sm_text *text = &certificate->listing.text;
    for (size_t i = certificate->rule_kind; i < SM_COUNT_OF(kinds); i++)
        if (sm_row_is(text, kinds[i].word, kinds[i].fields)) {
            certificate->rule_kind = i;
            return kinds[i].read(certificate, error);
        }
    return SM_TEXT_FAIL(
        text, error,
        "expected rows of capacity, minimum, spread, force and forbid, in that order, then unit");
}
