/* The label store and its index. */
#include "labels/label_index.h"
#include "support/test.h"

static sm_label label_number(uint64_t i, char text[32])
{
    switch (i % 4) {
    case 0:
        return (sm_label){NULL, i / 4};
    case 1:
        return (sm_label){NULL, i << 32}; /* equal low bits */
    default:
        return sm_label_of_text(text,
                                (size_t)snprintf(text, 32, i % 2 ? "0%d" : "name %d", (int)i));
    }
}

TEST(vertices_are_numbered_by_first_appearance_through_every_rebuild)
{
    enum { COUNT = 100000 };
    sm_error error;
    sm_labels labels = {0};
    sm_label_index index;
    sm_label_index_init(&index, &labels, true);
    for (int round = 0; round < 2; round++)
        for (uint32_t i = 0; i < 2 * COUNT; i++) {
            char text[32];
            uint32_t vertex;
            sm_label label = label_number(i / 2, text);
            assert_int_equal(sm_label_index_find(&index, label, i % 2), round ? i : SM_NO_VERTEX);
            assert_ok(sm_label_index_intern(&index, label, i % 2, &vertex, &error));
            assert_int_equal(vertex, i);
            assert_true(sm_labels_equal(sm_labels_get(&labels, i), label));
        }
    assert_in_range(index.direct.size + index.slots.size, 0, 16 * labels.count + 2 * SM_MIB);
    sm_label_index_free(&index);
    sm_labels_free(&labels);
}

enum { SPELLED_SIZE = 64 };

/* No two are alike. One in eight is a near miss of the others. */
static sm_label spell(const char *prefix, int width, uint32_t i, char text[SPELLED_SIZE])
{
    static const char *const tails[] = {"x", " ", ":", "/", "00000000"};
    const uint32_t miss = i % 8 ? 9 : i / 8 % 9, number = miss < 9 ? i + 1 : i;
    const int digits = snprintf(NULL, 0, "%0*u", width, number);
    const int length = snprintf(text, SPELLED_SIZE, "%s%s%0*u%s", prefix, miss == 5 ? "-" : "",
                                digits + (miss == 6), number, miss < 5 ? tails[miss] : "");
    if (miss >= 7 && miss < 9)
        text[miss == 7 ? 0 : length - digits - (*prefix != 0)] = (char)('A' + miss);
    return (sm_label){text, (uint64_t)length};
}

TEST(numbers_behind_a_prefix_index_an_array_and_near_misses_stay_apart)
{
    enum { COUNT = 40000 };
    static const struct {
        const char *prefix;
        int width;
    } kinds[] = {{"Q", 1},
                 {"user_", 1},
                 {"exactly8", 1},
                 {"id", 6},
                 {"ENSG", 11},
                 {"", 7},
                 {"http://example.org/entity/Q", 1}};
    for (size_t kind = 0; kind < SM_COUNT_OF(kinds); kind++) {
        sm_error error;
        sm_labels labels = {0};
        sm_label_index index;
        sm_label_index_init(&index, &labels, true);
        for (uint32_t i = 0; i < 4 * COUNT; i++) {
            char text[SPELLED_SIZE] = {0};
            const uint32_t expected = i % (2 * COUNT);
            const sm_label label = spell(kinds[kind].prefix, kinds[kind].width, expected / 2, text);
            const uint64_t packed = sm_packed_text(0, label.value);
            const sm_packed_labels one = {&packed, 1, i % 2 ? SM_LABEL_IS_RIGHT : 0, text};
            uint32_t vertex;
            assert_int_equal(sm_label_index_find_packed(&index, one, &vertex), i != expected);
            assert_ok(sm_label_index_intern_packed(&index, one, &vertex, &error));
            assert_int_equal(vertex, expected);
            assert_int_equal(sm_label_index_find(&index, label, i % 2), expected);
        }
        assert_in_range(index.texts[0].used + index.texts[1].used, COUNT / 8, COUNT / 2);
        sm_label_index_free(&index);
        sm_labels_free(&labels);
    }
}

static uint32_t *slots_after_interning(size_t *count)
{
    sm_error error;
    sm_labels labels = {0};
    sm_label_index index;
    sm_label_index_init(&index, &labels, false);
    for (uint64_t i = 1; i <= 50000; i++)
        assert_ok(sm_label_index_intern(&index, (sm_label){NULL, i << 40}, false, &(uint32_t){0},
                                        &error));
    *count = index.slot_count;
    uint32_t *slots = memcpy(allocate(index.slots.size), index.slots.data, index.slots.size);
    sm_label_index_free(&index);
    sm_labels_free(&labels);
    return slots;
}

TEST(an_input_cannot_choose_where_its_labels_land)
{
    size_t count, longest = 0;
    uint32_t *one = slots_after_interning(&count), *other = slots_after_interning(&count);
    assert_memory_not_equal(one, other, count * sizeof *one);
    for (size_t i = 0, run = 0; i < count; i++) {
        run = one[i] ? run + 1 : 0;
        longest = sm_max(longest, run);
    }
    assert_in_range(longest, 1, 5000);
    free(one);
    free(other);
}

TEST(only_plain_spellings_are_numbers)
{
    assert_null(sm_label_of_text("0", 1).text);
    assert_null(sm_label_of_text("4611686018427387903", 19).text);
    assert_non_null(sm_label_of_text("4611686018427387904", 19).text);
    assert_non_null(sm_label_of_text("07", 2).text);
    assert_non_null(sm_label_of_text("+7", 2).text);
}

RUN_TESTS(cmocka_unit_test(vertices_are_numbered_by_first_appearance_through_every_rebuild),
          cmocka_unit_test(numbers_behind_a_prefix_index_an_array_and_near_misses_stay_apart),
          cmocka_unit_test(an_input_cannot_choose_where_its_labels_land),
          cmocka_unit_test(only_plain_spellings_are_numbers))
