/* Headerless little-endian records. Nothing in the file tells the layout, so the user names it. */
#include "base/bits.h"
#include "base/number.h"
#include "import/formats/importer.h"

typedef struct layout {
    const char *name;
    size_t label_size, weight_size;
    bool is_signed;
} layout;

/* In the order of sm_format. */
static const layout layouts[] = {
    {"u32u32", 4, 0, false},
    {"u32u32f32", 4, 4, false},
    {"u64u64f64", 8, 8, false},
    {"i64i64", 8, 0, true},
};

typedef struct raw {
    layout layout;
    size_t size;
    bool ignore_weights;
} raw;

static uint64_t id_at(const raw *self, const char *record, size_t end)
{
    return self->layout.label_size == 4 ? sm_load32(record + 4 * end) : sm_load64(record + 8 * end);
}

static double weight_at(const raw *self, const char *record)
{
    const char *bytes = record + 2 * self->layout.label_size;
    if (self->layout.weight_size == 0 || self->ignore_weights)
        return 1;
    return self->layout.weight_size == 4 ? sm_load_float(bytes) : sm_double_of(sm_load64(bytes));
}

static sm_label label_of(const raw *self, uint64_t id, char digits[SM_LABEL_DIGITS_SIZE])
{
    if (id < SM_LABEL_NUMBER_LIMIT)
        return (sm_label){NULL, id};
    bool negative = self->layout.is_signed && id >> 63;
    digits[0] = '-';
    return (sm_label){digits,
                      negative + sm_format_unsigned(digits + negative, negative ? -id : id)};
}

static sm_status locate(const sm_importer *importer, sm_status status, sm_error *error)
{
    const raw *self = importer->state;
    uint64_t offset = importer->input->window->offset;
    if (status == SM_BAD_DATA)
        sm_error_prefix(error, "%s: record %" PRIu64 " at byte %" PRIu64 ": ",
                        importer->input->file.name, offset / self->size + 1, offset);
    return status;
}

static sm_status read_records(sm_importer *importer, sm_error *error)
{
    const raw *self = importer->state;
    sm_window *window = importer->input->window;
    SM_TRY(sm_window_need(window, self->size, error));
    importer->ended = window->size == 0;
    if (importer->ended)
        return SM_OK;
    if (window->size < self->size)
        return locate(importer,
                      SM_FAIL(error, SM_BAD_DATA,
                              "only %zu of its %zu bytes are there: the file is cut off, or is "
                              "not %s",
                              window->size, self->size, self->layout.name),
                      error);
    sm_packed_edges edges;
    for (edges.count = 0; edges.count < SM_PACKED_EDGES && window->size >= self->size;
         edges.count++, sm_window_skip(window, self->size)) {
        uint64_t u = edges.u[edges.count] = id_at(self, window->data, 0);
        uint64_t v = edges.v[edges.count] = id_at(self, window->data, 1);
        double weight = edges.weight[edges.count] = weight_at(self, window->data);
        if ((u | v) < SM_LABEL_NUMBER_LIMIT && sm_collector_takes(weight, importer->options))
            continue;
        if (edges.count > 0)
            break;
        char digits[2][SM_LABEL_DIGITS_SIZE];
        SM_TRY(locate(importer,
                      sm_collect(importer->collector, label_of(self, u, digits[0]),
                                 label_of(self, v, digits[1]), weight, error),
                      error));
        sm_window_skip(window, self->size);
        return SM_OK;
    }
    return locate(importer, sm_collect_packed(importer->collector, &edges, error), error);
}

sm_status sm_open_raw(sm_importer *importer, sm_error *error)
{
    raw *self = sm_importer_start(importer, sizeof *self, read_records, error);
    if (!self)
        return SM_SYSTEM;
    SM_TRY(sm_importer_fixed_columns(importer, "a raw file", &self->ignore_weights, error));
    if (importer->input->window->size == 0)
        return SM_FAIL(error, SM_BAD_DATA, "%s: the file is empty", importer->input->file.name);
    self->layout = layouts[importer->format - SM_FORMAT_U32_U32];
    self->size = 2 * self->layout.label_size + self->layout.weight_size;
    importer->weighted = self->layout.weight_size > 0 && !self->ignore_weights ? SM_YES : SM_NO;
    sm_importer_describe(importer, "raw %s records", self->layout.name);
    return SM_OK;
}
