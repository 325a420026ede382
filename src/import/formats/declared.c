#include "import/formats/declared.h"

/* On each side, the numbers from 1 to `last`; beyond both, those up to `sideless` on either. */
typedef struct ranges {
    uint64_t last[2], shared, sideless;
} ranges;

static ranges ranges_of(const sm_declared *declared, bool bipartite)
{
    const uint64_t shared = sm_max(declared->numbers[0], declared->numbers[1]),
                   all = sm_max(shared, declared->sideless);
    return bipartite ? (ranges){{declared->numbers[0], declared->numbers[1]}, shared, all}
                     : (ranges){{all, 0}, all, all};
}

static bool has(const sm_label_index *index, uint64_t number, bool right)
{
    return sm_label_index_find(index, (sm_label){NULL, number}, right) != SM_NO_VERTEX;
}

static void count_lacking(ranges wanted, const sm_label_index *index, uint64_t lacking[2])
{
    lacking[0] = wanted.last[0];
    lacking[1] = wanted.last[1] + (wanted.sideless - wanted.shared);
    for (uint32_t vertex = 0; vertex < index->labels->count; vertex++) {
        const sm_label label = sm_labels_get(index->labels, vertex);
        const bool right = sm_labels_on_right(index->labels, vertex);
        if (label.text || label.value == 0)
            continue;
        if (label.value <= wanted.last[right])
            lacking[right]--;
        else if (label.value > wanted.shared && label.value <= wanted.sideless)
            lacking[1] -= right || !has(index, label.value, true);
    }
}

static sm_status join_numbers(ranges wanted, sm_label_index *index, sm_error *error)
{
    uint32_t vertex;
    for (size_t side = 0; side < 2; side++)
        for (uint64_t number = 1; number <= wanted.last[side]; number++)
            SM_TRY(sm_label_index_intern(index, (sm_label){NULL, number}, side, &vertex, error));
    for (uint64_t number = wanted.shared + 1; number <= wanted.sideless; number++)
        if (!has(index, number, false))
            SM_TRY(sm_label_index_intern(index, (sm_label){NULL, number}, true, &vertex, error));
    return SM_OK;
}

void sm_declared_free(sm_declared *declared)
{
    sm_labels_free(&declared->names);
    sm_label_index_free(&declared->idle_index);
    sm_labels_free(&declared->idle);
}

bool sm_is_new_idle_end(const sm_declared *declared, const sm_label_index *index, sm_label label,
                        bool right)
{
    return sm_label_index_find(index, label, right) == SM_NO_VERTEX &&
           (declared->idle.count == 0 ||
            sm_label_index_find(&declared->idle_index, label, right) == SM_NO_VERTEX);
}

sm_status sm_declare_idle_end(sm_declared *declared, const sm_label_index *index, sm_label label,
                              bool right, sm_error *error)
{
    if (!sm_is_new_idle_end(declared, index, label, right))
        return SM_OK;
    if (!declared->idle_index.labels)
        sm_label_index_init(&declared->idle_index, &declared->idle, index->bipartite);
    return sm_label_index_intern(&declared->idle_index, label, right, &(uint32_t){0}, error);
}

static sm_status join_names(const sm_labels *names, sm_label_index *index, sm_spellings *spellings,
                            sm_error *error)
{
    for (uint32_t place = 0, vertex; place < names->count; place++) {
        sm_label label = sm_labels_get(names, place);
        const bool right = index->bipartite && sm_labels_on_right(names, place);
        SM_TRY(sm_respell(spellings, &label, right, error));
        SM_TRY(sm_label_index_intern(index, label, right, &vertex, error));
    }
    return SM_OK;
}

sm_status sm_declared_join(const sm_declared *declared, sm_label_index *index,
                           sm_spellings *spellings, uint64_t most, uint64_t unlisted[2],
                           sm_error *error)
{
    SM_TRY(join_names(&declared->names, index, spellings, error));
    SM_TRY(join_names(&declared->idle, index, spellings, error));
    const ranges wanted = ranges_of(declared, index->bipartite);
    uint64_t lacking[2] = {0};
    if (wanted.sideless > 0)
        count_lacking(wanted, index, lacking);
    const bool fits = lacking[0] <= most && lacking[1] <= most - lacking[0];
    for (size_t side = 0; side < 2; side++)
        unlisted[side] = fits ? 0 : lacking[side];
    return fits && lacking[0] + lacking[1] > 0 ? join_numbers(wanted, index, error) : SM_OK;
}
