/* Who is left out, as lines of label<TAB>side<TAB>unused capacity. */
#include "print/printer.h"
#include "result/matching.h"
#include "source/capacity_table.h"

#include <shadowmatch/rules.h>

#include <stdlib.h>

static sm_status put_rows(sm_printer *printer, const sm_matching *matching, const sm_source *source,
                          sm_region *memory, sm_error *error)
{
    const size_t count = matching->vertices;
    if (count == 0)
        return SM_OK;
    SM_TRY(sm_require_vertex(source, count - 1, error));
    SM_TRY(sm_region_grow(memory, count * sizeof(uint32_t), "the unmatched vertices", error));
    uint32_t *unused = memory->data;
    SM_TRY(sm_matching_unused_of(matching, 0, count, unused, error));
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        if (unused[vertex] == 0)
            continue;
        sm_print_label(printer, vertex);
        sm_print_word(printer, sm_side_name(source->facts.header.bipartite,
                                            sm_source_is_target(source, vertex)));
        sm_print_count(printer, unused[vertex]);
        SM_TRY(sm_print_end_row(printer, error));
    }
    return sm_printer_flush(printer, error);
}

sm_status sm_write_unmatched(sm_output *output, const sm_matching *matching,
                             const sm_source *source, sm_error *error)
{
    sm_region memory = {0};
    sm_printer *printer = sm_printer_new(output, source, error);
    const sm_status status =
        printer ? put_rows(printer, matching, source, &memory, error) : SM_SYSTEM;
    sm_region_free(&memory);
    free(printer);
    return sm_output_conclude(output, status);
}
