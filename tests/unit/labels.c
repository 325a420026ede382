/* The label store and its index. */
#include "import/guess/labels.h"
#include "base/cpu.h"
#include "labels/array_entries.h"
#include "labels/twins.h"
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
    for (size_t trial = 0; trial < 3 * SM_COUNT_OF(kinds); trial++) {
        const size_t kind = trial / 3;
        sm_error error;
        sm_labels labels = {0};
        sm_label_index index;
        sm_label_index_init(&index, &labels, true);
        index.simd = sm_label_index_simd((sm_simd)(trial % 3));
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
            const uint64_t copies[4] = {packed, packed, packed, packed};
            uint32_t vertices[4];
            assert_true(sm_label_index_find_packed(
                &index, (sm_packed_labels){copies, 4, one.side, text}, vertices));
            assert_int_equal(vertices[i % 4], expected);
        }
        assert_in_range(index.texts[0].used + index.texts[1].used, COUNT / 8, COUNT / 2);
        sm_label_index_free(&index);
        sm_labels_free(&labels);
    }
}

TEST(a_column_of_like_labels_may_hold_one_of_another_kind)
{
    enum { COUNT = 43, KNOWN = 30000 };
    static char texts[COUNT * SPELLED_SIZE];
    sm_error error;
    sm_labels labels = {0};
    sm_label_index index;
    sm_label_index_init(&index, &labels, true);
    for (uint32_t i = 0, vertex; i < 2 * KNOWN; i++)
        assert_ok(
            sm_label_index_intern(&index, spell("user_", 1, i / 2, texts), i % 2, &vertex, &error));
    for (uint64_t trial = 0, seed = 1; trial < 900; trial++) {
        uint64_t packed[COUNT];
        uint32_t vertices[COUNT];
        const size_t odd = sm_random(&seed) % COUNT, kind = trial / 3 % 5;
        for (size_t i = 0; i < COUNT; i++) {
            const uint32_t number = (uint32_t)(sm_random(&seed) % KNOWN) / 8 * 8;
            const sm_label text = spell(i == odd && kind == 0 ? "item_" : "user_", 1,
                                        number + (i != odd || kind != 1), texts + i * SPELLED_SIZE);
            packed[i] = sm_packed_text(i * SPELLED_SIZE, text.value);
        }
        packed[odd] = kind == 2 ? 7 : packed[odd] | (kind == 3 ? SM_LABEL_IS_RIGHT : 0);
        index.simd = sm_label_index_simd((sm_simd)(trial % 3));
        assert_int_equal(sm_label_index_find_packed(
                             &index, (sm_packed_labels){packed, COUNT, 0, texts}, vertices),
                         kind != 0 && kind != 2);
        for (size_t i = 0; i < COUNT; i++)
            assert_int_equal(vertices[i], sm_label_index_find(&index, sm_unpacked(packed[i], texts),
                                                              packed[i] & SM_LABEL_IS_RIGHT));
    }
    sm_label_index_free(&index);
    sm_labels_free(&labels);
}

/* Numbers near and far, two prefixes and near misses, on both sides, each of them often. */
static uint64_t draw_packed(uint64_t *seed, char *texts, size_t at)
{
    const uint64_t bits = sm_random(seed), side = bits % 2 ? SM_LABEL_IS_RIGHT : 0;
    const uint32_t number = (uint32_t)(bits >> 32) % 20000;
    if (bits / 2 % 4 == 0)
        return (number % 5 ? number : (uint64_t)number << 32) | side;
    const sm_label text = spell(bits / 2 % 4 == 1 ? "Q" : "a longer prefix", 1, number, texts + at);
    return sm_packed_text(at, text.value) | side;
}

TEST(labels_located_before_a_rebuild_get_the_vertices_that_they_would_one_by_one)
{
    enum { COUNT = SM_LABELS_AT_ONCE - 3 };
    static char texts[COUNT * SPELLED_SIZE];
    for (uint64_t trial = 0, seed = 1; trial <= SM_SIMD_AVX512; trial++) {
        sm_error error;
        sm_labels labels = {0}, plain_labels = {0};
        sm_label_index index, plain;
        sm_label_index_init(&index, &labels, true);
        sm_label_index_init(&plain, &plain_labels, true);
        index.simd = sm_label_index_simd((sm_simd)trial);
        for (int round = 0; round < 600; round++) {
            uint64_t packed[COUNT];
            const uint32_t *entries[COUNT];
            uint32_t vertices[COUNT], expected;
            for (size_t i = 0; i < COUNT; i++)
                packed[i] = draw_packed(&seed, texts, i * SPELLED_SIZE);
            const sm_packed_labels sought = {packed, COUNT, 0, texts};
            sm_locate_in_arrays(&index, sought, entries);
            assert_ok(sm_label_index_intern_located(&index, sought, entries, index.rebuilds,
                                                    vertices, &error));
            for (size_t i = 0; i < COUNT; i++) {
                assert_ok(sm_label_index_intern(&plain, sm_unpacked(packed[i], texts),
                                                packed[i] & SM_LABEL_IS_RIGHT, &expected, &error));
                assert_int_equal(vertices[i], expected);
            }
        }
        assert_int_equal(index.prefixed[0].count + index.prefixed[1].count, 4);
        sm_label_index_free(&index);
        sm_label_index_free(&plain);
        sm_labels_free(&labels);
        sm_labels_free(&plain_labels);
    }
}

TEST(one_odd_label_is_noticed_among_many_of_a_pattern)
{
    static const struct {
        const char *prefix, *odd, *doubt;
        bool has_twin;
    } cases[] = {{"user_", "other", NULL, false},       {"user_", "User_77", NULL, true},
                 {"user_", "user_77 ", NULL, true},     {"user_", "NULL", "missing value", false},
                 {"(user_", "other", "bracket", false}, {"", "77.0", "one number", false},
                 {"", "7E1", "one number", false}};
    for (size_t i = 0; i < SM_COUNT_OF(cases); i++) {
        sm_error error;
        sm_labels labels = {0};
        sm_label_index index;
        sm_notes notes;
        uint32_t vertex, twins[2];
        sm_label_index_init(&index, &labels, false);
        sm_notes_init(&notes, false);
        for (int number = 0; number <= 20000; number++) {
            char text[SPELLED_SIZE];
            snprintf(text, sizeof text, "%s%d", cases[i].prefix, number);
            const char *own = number == 9000 ? cases[i].odd : text;
            assert_ok(sm_label_index_intern(&index, sm_label_of_text(own, strlen(own)), false,
                                            &vertex, &error));
        }
        assert_ok(sm_find_twins(&index, twins, &error));
        assert_int_equal(twins[0], cases[i].has_twin ? 77 : SM_NO_VERTEX);
        sm_doubt_labels(&index, "graph", &notes);
        if (cases[i].doubt)
            assert_contains(sm_notes_doubt(&notes, 0), cases[i].doubt);
        else
            assert_null(sm_notes_doubt(&notes, 0));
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

RUN_TESTS(
    cmocka_unit_test(vertices_are_numbered_by_first_appearance_through_every_rebuild),
    cmocka_unit_test(numbers_behind_a_prefix_index_an_array_and_near_misses_stay_apart),
    cmocka_unit_test(a_column_of_like_labels_may_hold_one_of_another_kind),
    cmocka_unit_test(labels_located_before_a_rebuild_get_the_vertices_that_they_would_one_by_one),
    cmocka_unit_test(one_odd_label_is_noticed_among_many_of_a_pattern),
    cmocka_unit_test(an_input_cannot_choose_where_its_labels_land),
    cmocka_unit_test(only_plain_spellings_are_numbers))
