#include "edgefile/column.h"

#ifdef __x86_64__
#include "base/four_words.h"
#endif

/* Without a branch on where a word ends. `count` is a multiple of 64, and a step takes at most 56
 * bits. It overwrites the next word too. */
SM_ALWAYS_INLINE char *pack_in_steps(char *out, sm_column column, const uint64_t *values,
                                     size_t count, unsigned step)
{
    uint64_t word = 0;
    for (size_t i = 0, used = 0; i < count; i += step) {
        const uint64_t next = step == 2 ? (values[i + 1] - column.base) << column.width : 0;
        word |= ((values[i] - column.base) | next) << used;
        sm_store64(out, word);
        used += (size_t)step * column.width;
        out += used / 8;
        word >>= used / 8 * 8;
        used %= 8;
    }
    return out;
}

static char *pack(char *out, sm_column column, const uint64_t *values, size_t count)
{
    uint64_t word = 0;
    unsigned used = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t offset = values[i] - column.base;
        word |= offset << used;
        used += column.width;
        if (used >= 64) {
            sm_store64(out, word);
            out += 8;
            used -= 64;
            word = used ? offset >> (column.width - used) : 0;
        }
    }
    if (used)
        sm_store64(out, word);
    return out + (used ? 8 : 0);
}

char *sm_column_write_header(char *out, const sm_column *column)
{
    sm_store64(out, column->base);
    sm_store64(out + 8, column->width | column->scale << 8);
    return out + SM_COLUMN_HEADER_SIZE;
}

char *sm_column_write(char *out, const sm_column *column, const uint64_t *values)
{
    const size_t count = column->count;
    out = sm_column_write_header(out, column);
    if (column->width == 0 || count == 0)
        return out;
    if (column->width == 64 && column->base == 0)
        return mempcpy(out, values, count * sizeof *values);
    const size_t bulk = column->width <= 56 ? (count - 1) / 64 * 64 : 0;
    out = column->width <= 28 ? pack_in_steps(out, *column, values, bulk, 2)
                              : pack_in_steps(out, *column, values, bulk, 1);
    return pack(out, *column, values + bulk, count - bulk);
}

#ifdef __x86_64__
/* Eight values take `width` bytes. Each lane joins two, and each half of the vector joins its
 * lanes. If the width is odd, the upper half starts with the last four bits of the lower. The last
 * values are packed plainly, so that no store passes the end. */
SM_AVX2 char *sm_column_write_avx2(char *out, const sm_column *column, const uint32_t *values)
{
    const size_t width = column->width, count = column->count,
                 bulk = (sm_max(count, 64) - 64) / 64 * 64;
    const long long pair = 2 * (long long)width, shared = width % 2 ? 4 : 0;
    const uint32_t base = (uint32_t)column->base;
    const __m256i first_up = _mm256_setr_epi64x(0, 64, shared, 64),
                  second_up = _mm256_setr_epi64x(pair, 64, pair + shared, 64),
                  down = _mm256_setr_epi64x(64, 64 - pair, pair - shared, 64 - pair - shared);
    out = sm_column_write_header(out, column);
    for (size_t i = 0; i < bulk; i += 8, out += width) {
        const __m256i offsets =
                          _mm256_sub_epi32(sm_load_256(values + i), _mm256_set1_epi32((int)base)),
                      pairs = _mm256_or_si256(
                          _mm256_and_si256(offsets, sm_four_of(UINT32_MAX)),
                          _mm256_sllv_epi64(_mm256_srli_epi64(offsets, 32), sm_four_of(width))),
                      halves = _mm256_or_si256(
                          _mm256_or_si256(
                              _mm256_sllv_epi64(pairs, first_up),
                              _mm256_sllv_epi64(_mm256_unpackhi_epi64(pairs, pairs), second_up)),
                          _mm256_srlv_epi64(
                              _mm256_permute4x64_epi64(pairs, _MM_SHUFFLE(3, 1, 1, 1)), down));
        _mm_storeu_si128((void *)out, _mm256_castsi256_si128(halves));
        _mm_storeu_si128((void *)(out + width / 2), _mm256_extracti128_si256(halves, 1));
    }
    uint64_t rest[128];
    for (size_t i = 0; i < count - bulk; i++)
        rest[i] = values[bulk + i] - base;
    return pack(out, (sm_column){.width = column->width}, rest, count - bulk);
}

/* Sixteen values take twice `width` bytes. Each lane joins two and shifts them to where they start
 * in a byte. Neighbouring lanes may share a byte, so the even and the odd ones are moved apart. */
SM_VBMI2 char *sm_column_write_vbmi2(char *out, const sm_column *column, const uint32_t *values)
{
    const size_t width = column->width, count = column->count;
    uint8_t sources[2][64] = {{0}};
    uint64_t shifts[8], taken[2] = {0};
    for (size_t lane = 0; lane < 8; lane++) {
        const size_t bit = 2 * width * lane;
        shifts[lane] = bit % 8;
        for (size_t byte = bit / 8; 8 * byte < bit + 2 * width; byte++) {
            sources[lane % 2][byte] = (uint8_t)(8 * lane + byte - bit / 8);
            taken[lane % 2] |= (uint64_t)1 << byte;
        }
    }
    const __m512i even = _mm512_loadu_si512(sources[0]), odd = _mm512_loadu_si512(sources[1]),
                  to_start = _mm512_loadu_si512(shifts),
                  to_second = _mm512_set1_epi64((long long)width),
                  base = _mm512_set1_epi32((int)(uint32_t)column->base);
    out = sm_column_write_header(out, column);
    char *const end = out + sm_column_bytes(count, column->width);
    sm_store64(end - 8, 0);
    for (size_t i = 0; i < count; i += 16, out += 2 * width) {
        const __mmask16 wanted = (__mmask16)_bzhi_u32(0xFFFF, (unsigned)sm_min(count - i, 16));
        const __m512i offsets =
            _mm512_maskz_sub_epi32(wanted, _mm512_maskz_loadu_epi32(wanted, values + i), base);
        const __m512i pairs = _mm512_sllv_epi64(
            _mm512_or_si512(_mm512_maskz_mov_epi32(0x5555, offsets),
                            _mm512_sllv_epi64(_mm512_srli_epi64(offsets, 32), to_second)),
            to_start);
        _mm512_mask_storeu_epi8(
            out, _bzhi_u64(UINT64_MAX, (unsigned)sm_min((size_t)(end - out), 64)),
            _mm512_or_si512(_mm512_maskz_permutexvar_epi8(taken[0], even, pairs),
                            _mm512_maskz_permutexvar_epi8(taken[1], odd, pairs)));
    }
    return end;
}
#endif

sm_status sm_column_read(sm_column *column, const char **cursor, const char *end, size_t count,
                         sm_error *error)
{
    const char *at = *cursor;
    if (end - at < SM_COLUMN_HEADER_SIZE)
        return SM_FAIL(error, SM_BAD_DATA, "a column runs past the end of the block");
    uint64_t shape = sm_load64(at + 8);
    *column = (sm_column){sm_load64(at), (uint8_t)shape, (uint8_t)(shape >> 8), count,
                          at + SM_COLUMN_HEADER_SIZE};
    size_t size = sm_column_bytes(count, column->width);
    if (column->width > 64 || size > (size_t)(end - column->bits))
        return SM_FAIL(error, SM_BAD_DATA, "a column runs past the end of the block");
    unsigned last_bits = (unsigned)(count * column->width % 64);
    if (shape >> 16 || (last_bits && sm_load64(column->bits + size - 8) >> last_bits))
        return SM_FAIL(error, SM_BAD_DATA, "reserved bits of a column are set");
    *cursor = column->bits + size;
    return SM_OK;
}

#ifdef __x86_64__
/* Eight values take `width` bytes. Each half of the vector loads 16 bytes, and a shuffle brings
 * to each lane the four bytes where its value starts and the one that it may spill into. */
SM_AVX2 static size_t unpack_avx2(const sm_column *column, uint32_t add, uint32_t *out,
                                  uint32_t *largest)
{
    const unsigned width = column->width, upper_start = 4 * width / 8;
    uint32_t low_bytes[8], spill_byte[8], shifts[8];
    for (unsigned lane = 0; lane < 8; lane++) {
        unsigned bit = lane * width - (lane < 4 ? 0 : 8 * upper_start);
        low_bytes[lane] = 0x03020100U + 0x01010101U * (bit / 8);
        spill_byte[lane] = 0x80808000U | (bit / 8 + 4);
        shifts[lane] = bit % 8;
    }
    const __m256i pick_low = _mm256_loadu_si256((const void *)low_bytes);
    const __m256i pick_spill = _mm256_loadu_si256((const void *)spill_byte);
    const __m256i right = _mm256_loadu_si256((const void *)shifts);
    const __m256i left = _mm256_sub_epi32(_mm256_set1_epi32(32), right);
    const __m256i mask = _mm256_set1_epi32((int)(UINT32_MAX >> (32 - width)));
    const __m256i base = _mm256_set1_epi32((int)add);
    const size_t size = sm_column_bytes(column->count, width), count = column->count;
    const char *bits = column->bits;
    __m256i most = _mm256_setzero_si256();
    size_t i = 0;
    for (size_t at = 0; i + 8 <= count && at + upper_start + 16 <= size; i += 8, at += width) {
        sm_prefetch(bits + at + 1024);
        __m256i bytes =
            _mm256_loadu2_m128i((const void *)(bits + at + upper_start), (const void *)(bits + at));
        __m256i low = _mm256_srlv_epi32(_mm256_shuffle_epi8(bytes, pick_low), right);
        __m256i spill = _mm256_sllv_epi32(_mm256_shuffle_epi8(bytes, pick_spill), left);
        __m256i offsets = _mm256_and_si256(_mm256_or_si256(low, spill), mask);
        most = _mm256_max_epu32(most, offsets);
        _mm256_storeu_si256((void *)(out + i), _mm256_add_epi32(offsets, base));
    }
    uint32_t lanes[8];
    _mm256_storeu_si256((void *)lanes, most);
    for (unsigned lane = 0; lane < 8; lane++)
        *largest = (uint32_t)sm_max(*largest, lanes[lane]);
    return i;
}
#endif

uint32_t sm_column_unpack(const sm_column *column, uint32_t add, uint32_t *out, sm_simd simd)
{
    const sm_column local = *column; /* so that stores to `out` cannot alias it */
    uint32_t largest = 0;
    size_t i = 0;
#ifdef __x86_64__
    if (simd >= SM_SIMD_AVX2 && local.width > 0)
        i = unpack_avx2(&local, add, out, &largest);
#endif
    (void)simd;
    const size_t size = sm_column_bytes(local.count, local.width);
    const uint64_t mask = ((uint64_t)1 << local.width) - 1;
    for (size_t bit = i * local.width; i < local.count; i++, bit += local.width) {
        uint32_t offset =
            (uint32_t)(bit / 8 + 8 <= size ? sm_load64(local.bits + bit / 8) >> bit % 8 & mask
                                           : sm_column_offset(&local, i));
        largest = offset > largest ? offset : largest;
        out[i] = add + offset;
    }
    return largest;
}
