/* The proof of a matching's bound, as docs/certificate.md specifies it. */
#include "print/printer.h"
#include "result/matching.h"

#include <stdio.h>
#include <stdlib.h>

enum { BITS_BEFORE_VERSION_3 = 63 };

/* Counts as the certificate does: from 1, with 0 for none. */
static uint32_t number_of(uint32_t set)
{
    return set == SM_NO_SET ? 0 : set + 1;
}

/* The one-pass algorithms leave their y as doubles, and no proof. */
typedef struct writing {
    sm_printer *printer;
    const sm_matching *matching;
    const sm_source *source;
    int version;
} writing;

static sm_wide y_of(const writing *self, const sm_dual *dual, uint32_t vertex)
{
    return dual->y ? sm_dual_y(dual, vertex) : sm_wide_of(sm_matching_y(self->matching, vertex));
}

static sm_wide bonus_of(const sm_dual *dual)
{
    return sm_counts_pairs(&dual->objective) ? sm_wide_of(0) : dual->objective.bonus;
}

static sm_wide magnitude_of(sm_wide value)
{
    return sm_wide_max(value, sm_wide_negated(value));
}

/* Every bit that is set in the magnitude of some value. */
static sm_wide bits_in_use(const writing *self, const sm_dual *dual)
{
    sm_wide any = sm_wide_or(magnitude_of(bonus_of(dual)), dual->objective.step);
    for (uint32_t vertex = 0; vertex < self->matching->vertices; vertex++)
        any = sm_wide_or(any, magnitude_of(y_of(self, dual, vertex)));
    for (size_t i = 0; i < dual->set_count; i++)
        any = sm_wide_or(any, dual->sets[i].z);
    for (size_t i = 0; i < dual->pairs.size; i++)
        any = sm_wide_or(any, sm_dual_pair_z(dual, &dual->pairs.entries[i]));
    return any;
}

static void put_units(sm_printer *printer, sm_wide units)
{
    char text[SM_WIDE_TEXT_SIZE];
    sm_print_word(printer, sm_wide_format(text, units));
}

static sm_status put_row(sm_printer *printer, const char *name, sm_wide value, sm_error *error)
{
    sm_print_word(printer, name);
    put_units(printer, value);
    return sm_print_end_row(printer, error);
}

static sm_status put_unit(sm_printer *printer, int exponent, sm_error *error)
{
    char text[16];
    snprintf(text, sizeof text, "2^%d", exponent);
    sm_print_word(printer, "unit");
    sm_print_word(printer, text);
    return sm_print_end_row(printer, error);
}

static bool is_right(const writing *self, uint32_t vertex)
{
    return self->source->facts.header.bipartite &&
           sm_labels_on_right(&self->source->labels, vertex);
}

static void put_vertex(const writing *self, uint32_t vertex)
{
    sm_print_word(self->printer, !self->source->facts.header.bipartite ? "vertex"
                                 : is_right(self, vertex)              ? "right"
                                                                       : "left");
    sm_print_label(self->printer, vertex);
}

static sm_status put_problem(const writing *self, sm_error *error)
{
    const sm_matching *matching = self->matching;
    const bool counts = isinf(matching->criterion.worth),
               trades = matching->criterion.minimizes && !counts;
    sm_print_word(self->printer, "objective");
    sm_print_word(self->printer, trades                          ? "unmatched-cost"
                                 : matching->criterion.minimizes ? "minimize"
                                 : counts                        ? "most-pairs"
                                                                 : "heaviest");
    if (trades)
        sm_print_number(self->printer, (double)(matching->criterion.worth / 2));
    SM_TRY(sm_print_end_row(self->printer, error));
    for (uint32_t vertex = 0; matching->proof.capacity && vertex < matching->vertices; vertex++) {
        if (matching->proof.capacity[vertex] == 1)
            continue;
        sm_print_word(self->printer, "capacity");
        put_vertex(self, vertex);
        sm_print_count(self->printer, matching->proof.capacity[vertex]);
        SM_TRY(sm_print_end_row(self->printer, error));
    }
    return SM_OK;
}

static void put_ends(const writing *self, const char *name, const sm_pair_entry *pair)
{
    const bool swap = is_right(self, pair->ends[0]);
    sm_print_word(self->printer, name);
    sm_print_label(self->printer, pair->ends[swap]);
    sm_print_label(self->printer, pair->ends[!swap]);
}

static sm_status put_rules(const writing *self, const sm_rules *rules, sm_error *error)
{
    for (uint32_t vertex = 0; sm_rules_bind(rules) && vertex < rules->vertices; vertex++) {
        if (rules->minimum[vertex] == 0)
            continue;
        sm_print_word(self->printer, "minimum");
        put_vertex(self, vertex);
        sm_print_count(self->printer, rules->minimum[vertex]);
        SM_TRY(sm_print_end_row(self->printer, error));
    }
    if (rules->has_spread) {
        sm_print_word(self->printer, "spread");
        sm_print_word(self->printer, rules->spreads_right ? "target" : "source");
        SM_TRY(sm_print_end_row(self->printer, error));
    }
    for (uint64_t kind = SM_FORCED; kind >= SM_FORBIDDEN; kind--)
        for (size_t i = 0; i < rules->barred.size; i++) {
            const sm_pair_entry *pair = &rules->barred.entries[i];
            if (!sm_pair_is_used(pair) || pair->value != kind)
                continue;
            put_ends(self, kind == SM_FORCED ? "force" : "forbid", pair);
            SM_TRY(sm_print_end_row(self->printer, error));
        }
    return SM_OK;
}

static sm_status put_pairs(const writing *self, const sm_dual *dual, int shift, sm_wide *total,
                           sm_error *error)
{
    for (size_t i = 0; i < dual->pairs.size; i++) {
        const sm_pair_entry pair = dual->pairs.entries[i];
        const sm_wide z = sm_wide_shifted(sm_dual_pair_z(dual, &pair), -shift);
        if (sm_wide_sign(z) == 0)
            continue;
        *total = sm_wide_add(*total, z);
        put_ends(self, "pair", &pair);
        put_units(self->printer, z);
        SM_TRY(sm_print_end_row(self->printer, error));
    }
    return SM_OK;
}

/* The unit grows by `shift` bits, which all values have to spare, so that whole weights give short
 * numbers. */
static sm_status put_dual(const writing *self, const sm_dual *dual, int shift, sm_error *error)
{
    sm_printer *printer = self->printer;
    const sm_matching *matching = self->matching;
    sm_wide total = {0};
    SM_TRY(put_unit(printer, (dual->y ? dual->objective.exponent : matching->exponent) + shift,
                    error));
    if (dual == &matching->proof && self->version > 1)
        SM_TRY(put_row(printer, "bonus", sm_wide_shifted(bonus_of(dual), -shift), error));
    if (matching->rules && matching->rules->has_spread)
        SM_TRY(put_row(printer, "step", sm_wide_shifted(dual->objective.step, -shift), error));
    for (uint32_t i = 0; i < dual->set_count; i++) {
        const sm_wide z = sm_wide_shifted(dual->sets[i].z, -shift);
        total = sm_wide_add(total, sm_wide_times(z, dual->sets[i].size / 2));
        sm_print_word(printer, "set");
        sm_print_count(printer, number_of(i));
        put_units(printer, z);
        sm_print_count(printer, number_of(dual->sets[i].parent));
        SM_TRY(sm_print_end_row(printer, error));
    }
    for (uint32_t vertex = 0; vertex < matching->vertices; vertex++) {
        const sm_wide y = sm_wide_shifted(y_of(self, dual, vertex), -shift);
        const uint32_t set = dual->set_count ? number_of(dual->set_of[vertex]) : 0;
        total =
            sm_wide_add(total, dual->y ? sm_wide_shifted(sm_dual_share(dual, vertex), -shift) : y);
        if (sm_wide_sign(y) == 0 && set == 0)
            continue;
        put_vertex(self, vertex);
        put_units(printer, y);
        sm_print_count(printer, set);
        SM_TRY(sm_print_end_row(printer, error));
    }
    SM_TRY(put_pairs(self, dual, shift, &total, error));
    return put_row(printer, "bound", total, error);
}

/* In the earliest version that can hold it. */
static sm_status put_certificate(sm_printer *printer, const sm_matching *matching,
                                 const sm_source *source, sm_error *error)
{
    const sm_dual *count = &matching->count_proof;
    writing self = {printer, matching, source, 1};
    const sm_wide bits = bits_in_use(&self, &matching->proof);
    const int shift = sm_wide_trailing_zeros(bits);
    if (matching->rules)
        self.version = 4;
    else if (sm_wide_bit_length(bits) - shift > BITS_BEFORE_VERSION_3)
        self.version = 3;
    else if (matching->criterion.has_objective || matching->proof.capacity)
        self.version = 2;
    SM_TRY(put_row(printer, "certificate", sm_wide_of(self.version), error));
    if (self.version > 1)
        SM_TRY(put_problem(&self, error));
    if (matching->rules)
        SM_TRY(put_rules(&self, matching->rules, error));
    SM_TRY(put_dual(&self, &matching->proof, shift, error));
    if (count->y)
        SM_TRY(put_dual(&self, count, sm_wide_trailing_zeros(bits_in_use(&self, count)), error));
    return sm_printer_flush(printer, error);
}

static sm_status write_certificate(sm_output *output, const sm_matching *matching,
                                   const sm_source *source, sm_error *error)
{
    if (!matching->dual.data && !matching->proof.y)
        return SM_FAIL(
            error, SM_BAD_USAGE,
            "Shadow Matching alone has no certificate; it needs refine, gap, exact or local-ratio");
    if (matching->vertices > 0)
        SM_TRY(sm_require_vertex(source, matching->vertices - 1, error));
    sm_printer *printer = sm_printer_new(output, source, error);
    sm_status status = printer ? put_certificate(printer, matching, source, error) : SM_SYSTEM;
    free(printer);
    return status;
}

sm_status sm_write_certificate(sm_output *output, const sm_matching *matching,
                               const sm_source *source, sm_error *error)
{
    return sm_output_conclude(output, write_certificate(output, matching, source, error));
}
