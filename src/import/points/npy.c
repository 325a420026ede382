/* NumPy's .npy, as numpy.lib.format describes it: a magic string, a version, the length of a Python
 * dictionary, that dictionary, and the values. */
#include "base/number.h"
#include "import/points/readers.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAGIC_SIZE = 6, LONGEST_HEADER = 1 << 16, MOST_COLUMNS = 1 << 20 };

typedef struct array {
    sm_point_builder *builder;
    sm_window *window;
    const char *name;
    char kind; /* f, i, u or b */
    size_t size;
    bool big_endian, by_columns;
    uint64_t rows, width;
    sm_region stored; /* all the values, if they come by columns */
    sm_column_head *heads;
    double *row;
} array;

static void skip_spaces(sm_field *text)
{
    while (sm_field_skip(text, " "))
        continue;
}

/* What follows the key and its colon, or nothing. */
static sm_field value_of(sm_field header, const char *key)
{
    const char *at = memmem(header.text, header.length, key, strlen(key));
    if (!at)
        return (sm_field){.text = ""};
    at += strlen(key);
    sm_field rest = {.text = at, .length = header.length - (size_t)(at - header.text)};
    while (sm_field_skip(&rest, "'") || sm_field_skip(&rest, "\"") || sm_field_skip(&rest, ":"))
        skip_spaces(&rest);
    return rest;
}

static bool take_count(sm_field *text, uint64_t *count)
{
    size_t digits = 0;
    while (digits < text->length && sm_is_digit(text->text[digits]))
        digits++;
    const bool found = sm_parse_unsigned(text->text, digits, count);
    text->text += digits;
    text->length -= digits;
    return found;
}

static bool parse_type(array *self, sm_field type)
{
    uint64_t size;
    self->big_endian = sm_field_skip(&type, ">");
    if (!(self->big_endian || sm_field_skip(&type, "<") || sm_field_skip(&type, "|")) ||
        type.length == 0)
        return false;
    self->kind = *type.text++;
    type.length--;
    if (!take_count(&type, &size) || (size != 1 && size != 2 && size != 4 && size != 8))
        return false;
    self->size = size;
    return self->kind == 'i' || self->kind == 'u' || self->kind == (size == 1 ? 'b' : 'f');
}

/* The number of axes, or SIZE_MAX. Python 2 wrote an L after each. */
static size_t parse_shape(array *self, sm_field shape)
{
    size_t axes = 0;
    self->width = 1;
    if (!sm_field_skip(&shape, "("))
        return SIZE_MAX;
    for (skip_spaces(&shape); !sm_field_skip(&shape, ")"); axes++) {
        if (!take_count(&shape, axes == 0 ? &self->rows : &self->width))
            return SIZE_MAX;
        sm_field_skip(&shape, "L");
        skip_spaces(&shape);
        sm_field_skip(&shape, ",");
        skip_spaces(&shape);
    }
    return axes;
}

static sm_status need(array *self, size_t size, sm_error *error)
{
    SM_TRY(sm_window_need(self->window, size, error));
    return self->window->size >= size
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA, "%s: the NumPy array is cut short", self->name);
}

static sm_status read_header(array *self, sm_error *error)
{
    sm_window *window = self->window;
    SM_TRY(need(self, MAGIC_SIZE + 6, error));
    const unsigned version = (uint8_t)window->data[MAGIC_SIZE];
    if (version < 1 || version > 3)
        return SM_FAIL(error, SM_BAD_DATA, "%s: version %u of .npy is not known", self->name,
                       version);
    const size_t length =
        sm_load32(window->data + MAGIC_SIZE + 2) & (version == 1 ? UINT16_MAX : UINT32_MAX);
    sm_window_skip(window, MAGIC_SIZE + (version == 1 ? 4 : 6));
    SM_TRY(need(self, sm_min(length, LONGEST_HEADER), error));
    const sm_field header = {.text = window->data, .length = sm_min(length, LONGEST_HEADER)};
    const sm_field order = value_of(header, "fortran_order");
    if (!parse_type(self, value_of(header, "descr")))
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the array holds no plain floats or integers of up to 8 bytes; save it "
                       "after astype(float), or as CSV",
                       self->name);
    const size_t axes = parse_shape(self, value_of(header, "shape"));
    self->by_columns = sm_field_starts_with(order, "true");
    if (length > LONGEST_HEADER || axes == SIZE_MAX ||
        !(self->by_columns || sm_field_starts_with(order, "false")))
        return SM_FAIL(error, SM_BAD_DATA, "%s: the header of the NumPy array is damaged",
                       self->name);
    if (axes != 1 && axes != 2)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the array has %zu axes; reshape it to a row for each point", self->name,
                       axes);
    if (self->rows > SM_MAX_VERTICES || self->width == 0 || self->width > MOST_COLUMNS)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the array is %" PRIu64 " by %" PRIu64 ", but may have up to %" PRIu32
                       " rows of 1 to %d columns",
                       self->name, self->rows, self->width, SM_MAX_VERTICES, MOST_COLUMNS);
    sm_window_skip(window, length);
    return SM_OK;
}

static double value_of_half(uint64_t bits)
{
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023);
    const double size = exponent == 31  ? (fraction > 0 ? NAN : INFINITY)
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(fraction + 1024, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double value_at(const array *self, const char *at)
{
    const unsigned spare = 64 - 8 * (unsigned)self->size;
    uint64_t bits = self->size == 8   ? sm_load64(at)
                    : self->size == 4 ? sm_load32(at)
                    : self->size == 2 ? (uint8_t)at[0] + 256U * (uint8_t)at[1]
                                      : (uint8_t)at[0];
    if (self->big_endian)
        bits = __builtin_bswap64(bits) >> spare;
    if (self->kind != 'f')
        return self->kind == 'i' ? (double)((int64_t)(bits << spare) >> spare) : (double)bits;
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    return self->size == 8 ? wide.value : self->size == 4 ? narrow.value : value_of_half(bits);
}

/* Memory follows what arrives, and not what the header claims. */
static sm_status store_all(array *self, sm_error *error)
{
    const uint64_t total = self->rows * self->width * self->size;
    for (size_t used = 0; used < total;) {
        SM_TRY(need(self, 1, error));
        const size_t size = sm_min(self->window->size, total - used);
        SM_TRY(sm_region_grow(&self->stored, used + size, "an array in Fortran order", error));
        memcpy((char *)self->stored.data + used, self->window->data, size);
        sm_window_skip(self->window, size);
        used += size;
        SM_TRY(sm_points_advance(self->builder, size, error));
    }
    return SM_OK;
}

static sm_status read_rows(array *self, sm_error *error)
{
    const size_t bytes = self->width * self->size,
                 step = self->size * (self->by_columns ? self->rows : 1);
    if (self->by_columns)
        SM_TRY(store_all(self, error));
    for (uint64_t row = 0; row < self->rows; row++) {
        if (!self->by_columns)
            SM_TRY(need(self, bytes, error));
        const char *first =
            self->by_columns ? (char *)self->stored.data + row * self->size : self->window->data;
        for (size_t i = 0; i < self->width; i++)
            self->row[i] = value_at(self, first + i * step);
        sm_window_skip(self->window, self->by_columns ? 0 : bytes);
        SM_TRY(sm_builder_add(self->builder, &(sm_point_row){NULL, self->row, row + 1}, error));
        SM_TRY(sm_points_advance(self->builder, bytes, error));
    }
    SM_TRY(sm_window_need(self->window, 1, error));
    return self->window->size == 0
               ? SM_OK
               : SM_FAIL(error, SM_BAD_DATA,
                         "%s: more follows the NumPy array, as when several are saved to one file",
                         self->name);
}

static sm_status read_array(array *self, sm_error *error)
{
    SM_TRY(read_header(self, error));
    self->heads = sm_allocate(self->width * sizeof *self->heads, error);
    self->row = sm_allocate(self->width * sizeof *self->row, error);
    if (!self->heads || !self->row)
        return SM_SYSTEM;
    for (size_t i = 0; i < self->width; i++)
        self->heads[i].numeric = true;
    snprintf(self->builder->description, sizeof self->builder->description, "NumPy array of %c%zu",
             self->kind, self->size);
    SM_TRY(sm_builder_begin_table(
        self->builder, &(sm_table_head){self->name, self->width, self->heads, .point = '.'},
        error));
    return read_rows(self, error);
}

sm_status sm_read_npy(sm_point_builder *builder, sm_input *input, sm_error *error)
{
    array self = {builder, input->window, .name = input->file.name};
    const sm_status status = read_array(&self, error);
    sm_region_free(&self.stored);
    free(self.heads);
    free(self.row);
    return status;
}
