/* The kernels, written once. A file includes this after it has defined TARGET, KERNELS, LANES,
 * the type `lanes` and six operations on it. */
#include <math.h>
#include <stdint.h>
#include <string.h>

typedef int64_t truths __attribute__((vector_size(sizeof(lanes))));

TARGET SM_ALWAYS_INLINE lanes load(const double *from)
{
    lanes values;
    memcpy(&values, from, sizeof values);
    return values;
}

TARGET SM_ALWAYS_INLINE void store(double *to, lanes values)
{
    memcpy(to, &values, sizeof values);
}

/* Past the end, the last cell stands in. */
TARGET SM_ALWAYS_INLINE lanes load_within(const double *cells, size_t at, size_t count)
{
    if (__builtin_expect(at + LANES <= count, 1))
        return load(cells + at);
    lanes values = all(cells[count - 1]);
    for (size_t lane = 0; lane + 1 < LANES; lane++)
        values[lane] = cells[at + lane < count ? at + lane : count - 1];
    return values;
}

TARGET SM_ALWAYS_INLINE lanes where(truths condition, lanes yes, lanes no)
{
    return (lanes)((condition & (truths)yes) | (~condition & (truths)no));
}

TARGET SM_ALWAYS_INLINE size_t first_in_block(const double *values, lanes wanted)
{
    unsigned bits = 1U << (SM_DENSE_BLOCK - 1);
    for (unsigned at = 0; at < SM_DENSE_BLOCK; at += LANES)
        bits |= equal_bits(load(values + at), wanted) << at;
    return (size_t)__builtin_ctz(bits);
}

TARGET static sm_row_survey survey(const double *cells, size_t count, double sign)
{
    lanes least = all(INFINITY), most = all(-INFINITY);
    truths ordered = (truths)(least > most);
    for (size_t at = 0; at < count; at += LANES) {
        const lanes cost = load_within(cells, at, count) * sign;
        ordered &= (truths)(cost <= all(INFINITY));
        least = lesser(least, cost);
        most = greater(most, where((truths)(cost < all(INFINITY)), cost, all(-INFINITY)));
    }
    return (sm_row_survey){least_in_all(least)[0], -least_in_all(-most)[0],
                           equal_bits(where(ordered, all(0), all(1)), all(1)) != 0};
}

TARGET static size_t find(const double *cells, size_t from, size_t count, double value)
{
    for (size_t at = from; at < count; at += LANES) {
        const unsigned bits = equal_bits(load_within(cells, at, count), all(value));
        if (bits)
            return at + (size_t)__builtin_ctz(bits);
    }
    return count;
}

/* A product that is held back from overflow has no digits anywhere near the unit. One that
 * underflows must still round down. */
TARGET SM_ALWAYS_INLINE lanes whole_units(lanes cost, sm_units units)
{
    const lanes most = where((truths)(cost < all(0)), all(-1), all(0x1p1000));
    return lesser(floored(greater(cost * units.scale * units.boost, all(-0x1p1000))), most);
}

TARGET static void round_row(double *row, const double *cells, size_t count, sm_units units,
                             double least)
{
    const lanes base = whole_units(all(least), units);
    for (size_t at = 0; at < count || at % SM_DENSE_BLOCK; at += LANES) {
        const lanes cost = at < count ? load_within(cells, at, count) * units.sign : all(INFINITY);
        store(row + at, where((truths)(cost < all(INFINITY)), whole_units(cost, units) - base,
                              all(SM_DENSE_TOP)));
    }
}

TARGET static void refine(double *row, const double *cells, size_t count, sm_units units,
                          double lift, const double *price, double dual, const double *surcharge)
{
    const lanes most = all(SM_DENSE_TOP / 2);
    const double drop = 1 / lift;
    for (size_t at = 0; at < count; at += LANES) {
        const lanes cost = load_within(cells, at, count) * units.sign,
                    fine = whole_units(cost, units), digits = fine - floored(fine * drop) * lift,
                    reduced = (load(row + at) - load(price + at) - dual) * lift + digits;
        store(row + at, where((truths)(cost < all(INFINITY)), lesser(reduced, most), most) +
                            load(surcharge + at));
    }
}

/* Each lane remembers only the block of its least value, which is searched afterwards. */
TARGET SM_ALWAYS_INLINE size_t relax_as(double *distance, const double *row, const double *price,
                                        double offset, size_t width, bool fresh)
{
    lanes least = all(INFINITY), block = all(0), here = all(0);
    for (size_t first = 0; first < width; first += SM_DENSE_BLOCK) {
        __builtin_prefetch(row + first + SM_DENSE_AHEAD);
        lanes nearest = least;
#pragma GCC unroll 4
        for (size_t at = 0; at < SM_DENSE_BLOCK; at += LANES) {
            lanes value = load(row + first + at) - load(price + first + at) + offset;
            if (!fresh)
                value = lesser(value, load(distance + first + at));
            store(distance + first + at, value);
            nearest = at ? lesser(nearest, value) : value;
        }
        block = greater(block, (lanes)((truths)(nearest < least) & (truths)here));
        least = lesser(least, nearest);
        here += SM_DENSE_BLOCK;
    }
    const lanes wanted = least_in_all(least);
    if (width == SM_DENSE_BLOCK)
        return first_in_block(distance, wanted);
    const size_t first =
        (size_t)(int64_t)least_in_all(where((truths)(least == wanted), block, here))[0];
    return first + first_in_block(distance + first, wanted);
}

TARGET static size_t relax(double *distance, const double *row, const double *price, double offset,
                           size_t width, bool fresh)
{
    return fresh ? relax_as(distance, row, price, offset, width, true)
                 : relax_as(distance, row, price, offset, width, false);
}

TARGET static sm_two_best two_best(const double *row, const double *price, size_t width)
{
    lanes best = all(INFINITY), second = best, place = all(0), here = all(0);
    for (size_t lane = 0; lane < LANES; lane++)
        here[lane] = (double)lane;
    for (size_t at = 0; at < width; at += LANES) {
        const lanes value = load(row + at) - load(price + at);
        place = greater(place, (lanes)((truths)(value < best) & (truths)here));
        second = lesser(second, greater(best, value));
        best = lesser(best, value);
        here += LANES;
    }
    const lanes wanted = least_in_all(best),
                column = least_in_all(where((truths)(best == wanted), place, here)),
                others = where((truths)(best == wanted) & (truths)(place == column), second, best);
    return (sm_two_best){(size_t)(int64_t)column[0], wanted[0], least_in_all(others)[0]};
}

const sm_dense_kernels KERNELS = {survey, find, round_row, refine, relax, two_best};
