/* A dual of a certificate: its rows, the bound that they add up to, and what they cover. */
#include "base/number.h"
#include "check/certificate_rows.h"

enum { LARGEST_EXPONENT = 2000, NARROW_BITS = 63, BOUND_BITS = 250 };

static int value_bits(const sm_certificate *certificate)
{
    return certificate->version < 3 ? NARROW_BITS : SM_VALUE_BITS;
}

static bool parse_signed_wide(sm_field field, int bits, sm_wide *value)
{
    const bool negative = sm_field_starts_with(field, "-");
    if (!sm_wide_parse(field.text + negative, field.length - negative, bits, value))
        return false;
    *value = negative ? sm_wide_negated(*value) : *value;
    return true;
}

static sm_status store_large(sm_certified_dual *dual, sm_wide value, sm_stored_value *stored,
                             sm_error *error)
{
    SM_TRY(sm_region_grow(&dual->large_values, (dual->large_count + 1) * sizeof value,
                          "the certificate", error));
    ((sm_wide *)dual->large_values.data)[dual->large_count] = value;
    *stored = (sm_wide_sign(value) > 0 ? SM_LARGE_VALUE : SM_NEGATIVE_VALUE) + dual->large_count++;
    return SM_OK;
}

static sm_status read_value(const sm_certificate *certificate, sm_certified_dual *dual,
                            size_t column, const char *what, sm_stored_value *stored,
                            sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const sm_field field = text->row.fields[column];
    sm_wide value;
    if (sm_parse_unsigned(field.text, field.length, stored) && *stored < SM_LARGE_VALUE)
        return SM_OK;
    if (!sm_wide_parse(field.text, field.length, value_bits(certificate), &value))
        return SM_TEXT_FAIL(text, error, "%s \"%.*s\" is not a whole number from 0 to 2^%d - 1",
                            what, SM_SHOWN(field), value_bits(certificate));
    return store_large(dual, value, stored, error);
}

/* The least load that the rules leave a vertex. */
static uint64_t least_of(sm_certified_needs needs)
{
    return sm_max(needs.minimum, needs.forced);
}

static sm_status read_y(const sm_certificate *certificate, sm_certified_dual *dual, uint32_t place,
                        sm_stored_value *stored, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const sm_field field = text->row.fields[2];
    sm_wide y;
    if (!sm_field_starts_with(field, "-") ||
        least_of(sm_needs_of(&certificate->rules, place + 1)) == 0)
        return read_value(certificate, dual, 2, "y", stored, error);
    if (!parse_signed_wide(field, SM_VALUE_BITS, &y))
        return SM_TEXT_FAIL(text, error,
                            "y \"%.*s\" is not a whole number of a magnitude below 2^%d",
                            SM_SHOWN(field), SM_VALUE_BITS);
    dual->has_negative_y = true;
    return store_large(dual, y, stored, error);
}

static void add_to_bound(sm_certified_dual *dual, sm_wide value, uint64_t times)
{
    dual->bound = sm_wide_add(dual->bound, sm_wide_times(value, times));
}

/* The load at which k y - step k (k - 1) / 2 is largest. A pair more adds y - step k. */
static uint64_t best_load(sm_wide y, sm_wide step, uint64_t least, uint64_t most)
{
    if (sm_wide_sign(step) == 0)
        return sm_wide_sign(y) > 0 ? most : least;
    while (least < most) {
        const uint64_t middle = (least + most) / 2;
        if (sm_wide_less(sm_wide_times(step, middle), y))
            least = middle + 1;
        else
            most = middle;
    }
    return least;
}

/* One vertex takes less than 2^254 from the bound, so a check after each prevents overflow. */
static sm_status add_vertex(const sm_certificate *certificate, sm_certified_dual *dual,
                            uint32_t place, sm_wide y, sm_error *error)
{
    const sm_certified_rules *rules = &certificate->rules;
    const sm_certified_needs needs = sm_needs_of(rules, place + 1);
    const bool spread =
        sm_is_spread(rules, sm_labels_on_right(&certificate->listing.labels, place));
    const sm_wide step = spread ? dual->step : (sm_wide){0};
    const uint64_t load = best_load(y, step, least_of(needs), sm_capacity_at(certificate, place));
    add_to_bound(dual, y, load - needs.forced);
    add_to_bound(dual, sm_wide_negated(step), load * (load - 1) / 2);
    return sm_wide_less(dual->bound, sm_wide_negated(sm_wide_power(BOUND_BITS + 2)))
               ? SM_TEXT_FAIL(&certificate->listing.text, error,
                              "the rows add up to less than any bound can be")
               : SM_OK;
}

/* True if the field is a whole number, perhaps with a minus, of a magnitude up to `most`. */
static bool parse_signed(const char *text, size_t length, uint64_t most, int64_t *value)
{
    const bool negative = length > 0 && *text == '-';
    uint64_t size;
    if (!sm_parse_unsigned(text + negative, length - negative, &size) || size > most)
        return false;
    *value = negative ? -(int64_t)size : (int64_t)size;
    return true;
}

sm_status sm_begin_dual(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const sm_field field = text->row.fields[1];
    int64_t exponent;
    if (!sm_row_is(text, "unit", 2) || !sm_field_starts_with(field, "2^") ||
        !parse_signed(field.text + 2, field.length - 2, LARGEST_EXPONENT, &exponent))
        return SM_TEXT_FAIL(text, error, "expected \"unit\" and a power from 2^-%d to 2^%d",
                            LARGEST_EXPONENT, LARGEST_EXPONENT);
    certificate->duals[certificate->dual_count++].exponent = (int)exponent;
    certificate->ended = false;
    certificate->dual_rows = 0;
    return SM_OK;
}

/* The jumps are those of E. Myers, "An applicative random-access stack" (1983). */
static sm_status read_set(const sm_certificate *certificate, sm_certified_dual *dual,
                          sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    sm_certified_set *sets = dual->sets;
    uint64_t number, z, parent;
    SM_TRY(sm_row_count(text, 1, "set", UINT32_MAX, &number, error));
    if (number != dual->set_count + 1)
        return SM_TEXT_FAIL(text, error, "expected set %zu: sets are numbered in order",
                            dual->set_count + 1);
    SM_TRY(read_value(certificate, dual, 2, "z", &z, error));
    SM_TRY(sm_row_count(text, 3, "the enclosing set", dual->set_count, &parent, error));
    const sm_certified_set *around = &sets[parent], *far = &sets[around->jump];
    const bool doubles = around->depth - far->depth == far->depth - sets[far->jump].depth;
    sets[++dual->set_count] =
        (sm_certified_set){.z_within = sm_wide_add(around->z_within, sm_certified_value(dual, z)),
                           .parent = (uint32_t)parent,
                           .depth = around->depth + 1,
                           .jump = doubles ? far->jump : (uint32_t)parent};
    return SM_OK;
}

static sm_status read_vertex(sm_certificate *certificate, sm_certified_dual *dual, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    uint64_t y, set;
    uint32_t place;
    bool right;
    SM_TRY(sm_row_side(certificate, 0, &right, error));
    SM_TRY(sm_row_count(text, 3, "the enclosing set", dual->set_count, &set, error));
    SM_TRY(sm_row_label(certificate, 1, right, &place, error));
    SM_TRY(read_y(certificate, dual, place, &y, error));
    if (dual->vertices[place + 1].line)
        return sm_row_fail_twice(text, 1, dual->vertices[place + 1].line, error);
    if (set > 0 && sm_capacity_at(certificate, place) > 1)
        return SM_TEXT_FAIL(text, error, "a vertex with a capacity above 1 cannot lie in a set");
    dual->vertices[place + 1] = (sm_certified_vertex){y, text->line, (uint32_t)set};
    dual->sets[set].size++;
    return add_vertex(certificate, dual, place, sm_certified_value(dual, y), error);
}

static sm_status read_pair(sm_certificate *certificate, sm_certified_dual *dual, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    uint32_t places[2];
    uint64_t z;
    SM_TRY(read_value(certificate, dual, 3, "z", &z, error));
    SM_TRY(sm_row_label(certificate, 1, false, &places[0], error));
    SM_TRY(sm_row_label(certificate, 2, true, &places[1], error));
    if (places[0] == places[1] || sm_pair_table_get(&dual->pairs, places[0] + 1, places[1] + 1))
        return SM_TEXT_FAIL(text, error, "this pair is a loop, or is listed twice");
    add_to_bound(dual, sm_certified_value(dual, z), 1);
    return sm_pair_table_set(&dual->pairs, places[0] + 1, places[1] + 1, z + 1, error);
}

static sm_status read_bound(sm_certificate *certificate, sm_certified_dual *dual, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    const sm_field field = text->row.fields[1];
    for (sm_certified_set *set = dual->sets + dual->set_count; set > dual->sets; set--) {
        sm_certified_set *around = &dual->sets[set->parent];
        around->size += set->size;
        add_to_bound(dual, sm_wide_subtract(set->z_within, around->z_within), set->size / 2);
    }
    /* With y = 0, only a step makes a vertex count. */
    for (uint32_t place = 0; certificate->rules.spread && place < certificate->listing.labels.count;
         place++)
        if (!dual->vertices[place + 1].line)
            SM_TRY(add_vertex(certificate, dual, place, (sm_wide){0}, error));
    sm_wide stated;
    certificate->ended = true;
    if (!parse_signed_wide(field, BOUND_BITS, &stated) || !sm_wide_equal(stated, dual->bound))
        return SM_TEXT_FAIL(text, error, "the rows above do not add up to the bound \"%.*s\"%s",
                            SM_SHOWN(field),
                            certificate->given ? " under the capacities given" : "");
    return SM_OK;
}

static sm_status read_bonus(const sm_certificate *certificate, sm_certified_dual *dual,
                            sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    if (!sm_row_is(text, "bonus", 2) ||
        !parse_signed_wide(text->row.fields[1], value_bits(certificate), &dual->bonus))
        return SM_TEXT_FAIL(
            text, error,
            "expected \"bonus\" and a whole number of units, of a magnitude below 2^%d",
            value_bits(certificate));
    return SM_OK;
}

static sm_status read_step(const sm_text *text, sm_certified_dual *dual, sm_error *error)
{
    const sm_field field = text->row.fields[1];
    return sm_row_is(text, "step", 2) &&
                   sm_wide_parse(field.text, field.length, SM_VALUE_BITS, &dual->step)
               ? SM_OK
               : SM_TEXT_FAIL(text, error,
                              "expected \"step\" and a whole number from 0 to 2^%d - 1",
                              SM_VALUE_BITS);
}

sm_status sm_read_dual_row(sm_certificate *certificate, sm_error *error)
{
    const sm_text *text = &certificate->listing.text;
    sm_certified_dual *dual = &certificate->duals[certificate->dual_count - 1];
    const uint64_t row = certificate->dual_rows++,
                   bonus_rows = certificate->dual_count == 1 && certificate->version > 1;
    if (row < bonus_rows)
        return read_bonus(certificate, dual, error);
    if (row == bonus_rows && certificate->rules.spread)
        return read_step(text, dual, error);
    if (sm_row_is(text, "set", 4))
        return read_set(certificate, dual, error);
    if (sm_row_is(text, "bound", 2))
        return read_bound(certificate, dual, error);
    return sm_row_is(text, "pair", 4) && certificate->version > 1
               ? read_pair(certificate, dual, error)
               : read_vertex(certificate, dual, error);
}

static uint32_t around_at_depth(const sm_certified_set *sets, uint32_t set, uint32_t depth)
{
    while (sets[set].depth > depth)
        set = sets[sets[set].jump].depth >= depth ? sets[set].jump : sets[set].parent;
    return set;
}

sm_wide sm_certified_cover(const sm_certified_dual *dual, uint32_t u, uint32_t v)
{
    const sm_certified_set *sets = dual->sets;
    const sm_certified_vertex *ends[2] = {&dual->vertices[u], &dual->vertices[v]};
    const uint32_t depth = (uint32_t)sm_min(sets[ends[0]->set].depth, sets[ends[1]->set].depth);
    uint32_t a = depth ? around_at_depth(sets, ends[0]->set, depth) : 0,
             b = depth ? around_at_depth(sets, ends[1]->set, depth) : 0;
    while (a != b) {
        const bool far = sets[a].jump != sets[b].jump;
        a = far ? sets[a].jump : sets[a].parent;
        b = far ? sets[b].jump : sets[b].parent;
    }
    const uint64_t own = u != v ? sm_pair_table_get(&dual->pairs, u, v) : 0;
    return sm_wide_add(
        sm_wide_add(sm_certified_value(dual, ends[0]->y), sm_certified_value(dual, ends[1]->y)),
        sm_wide_add(sets[a].z_within, sm_certified_value(dual, own - (own > 0))));
}
