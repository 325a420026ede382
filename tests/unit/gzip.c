/* The gzip codec, whichever library inflates, against zlib: damage, cuts and members. */
#include "io/codec.h"
#include "support/test.h"

#define ZLIB_CONST
#include <zlib.h>

enum { ROOM = 1 << 16 };

/* With a name, an extra field and a checksum in its header. */
static size_t add_member(void *out, const char *text, int level)
{
    z_stream zlib = {.next_in = (const Bytef *)text,
                     .avail_in = (uInt)strlen(text),
                     .next_out = out,
                     .avail_out = ROOM / 4};
    gz_header header = {
        .name = (Bytef[]){"edges"}, .extra = (Bytef[]){"xy\1\0z"}, .extra_len = 5, .hcrc = 1};
    require(deflateInit2(&zlib, level, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) == Z_OK &&
                deflateSetHeader(&zlib, &header) == Z_OK &&
                deflate(&zlib, Z_FINISH) == Z_STREAM_END,
            "cannot compress");
    deflateEnd(&zlib);
    return zlib.total_out;
}

/* Stored, with fixed codes, empty, and with codes of its own. */
static size_t make_archive(char *archive, char *text)
{
    char rows[1024] = "";
    for (uint64_t row = 0; row < 60; row++)
        snprintf(rows + strlen(rows), 16, "%d %d\n", (int)(sm_mix(row) % 99), (int)row);
    const char *const members[] = {"1 2\n", "2 3\n2 3\n", "", rows};
    size_t size = 0;
    for (size_t i = 0; i < SM_COUNT_OF(members); i++) {
        size += add_member(archive + size, members[i], i ? 9 : 0);
        text = stpcpy(text, members[i]);
    }
    return size;
}

/* Gives the codec `piece` bytes at a time. False if it refuses them. */
static bool decode(const char *archive, size_t size, size_t piece, char *text)
{
    void *state = sm_gzip.open(NULL);
    require(state, "no memory");
    size_t read = 0, written = 0;
    bool whole = false;
    for (bool moved = true; moved;) {
        const size_t offered = sm_min(piece, size - read);
        sm_codec_step step = {
            {archive + read, offered}, text + written, .capacity = ROOM - 1 - written};
        const bool taken = sm_gzip.step(state, &step, NULL) == SM_OK;
        moved = taken && (step.input.size < offered || step.produced > 0);
        whole = taken && (moved ? step.at_boundary : whole);
        read += offered - step.input.size;
        written += step.produced;
    }
    text[written] = '\0';
    sm_gzip.close(state);
    return whole && read == size;
}

static char archive[ROOM], expected[ROOM], text[ROOM];

TEST(members_are_joined_however_the_bytes_come)
{
    const size_t size = make_archive(archive, expected);
    for (size_t piece = SM_CODEC_LOOKAHEAD; piece <= size; piece++) {
        require(decode(archive, size, piece, text), "refused in pieces of %zu", piece);
        assert_string_equal(text, expected);
    }
}

TEST(only_a_cut_between_members_passes)
{
    const size_t size = make_archive(archive, expected);
    size_t passed = 0;
    for (size_t cut = 1; cut < size; cut++)
        passed += decode(archive, cut, cut % 2 ? size : 5, text);
    assert_int_equal(passed, 3);
}

/* Only the bits that pad a block to a byte mean nothing. */
TEST(no_flipped_bit_changes_the_text_unnoticed)
{
    const size_t size = make_archive(archive, expected);
    size_t passed = 0;
    for (size_t bit = 0; bit < 8 * size; bit++) {
        archive[bit / 8] = (char)(archive[bit / 8] ^ 1 << bit % 8);
        if (decode(archive, size, bit % 2 ? size : 7, text)) {
            assert_string_equal(text, expected);
            passed++;
        }
        archive[bit / 8] = (char)(archive[bit / 8] ^ 1 << bit % 8);
    }
    assert_in_range(passed, 0, 4 * 7);
}

RUN_TESTS(cmocka_unit_test(members_are_joined_however_the_bytes_come),
          cmocka_unit_test(only_a_cut_between_members_passes),
          cmocka_unit_test(no_flipped_bit_changes_the_text_unnoticed))
