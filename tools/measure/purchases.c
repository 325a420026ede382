/* purchases ROWS PAIRS: prints a log of buyer, item and amount. Each row is one of PAIRS random
 * pairs among a million labels, and one in twenty is a refund. */
#include "base/bits.h"

#include <stdio.h>
#include <stdlib.h>

enum { LABELS_A_SIDE = 500000, MOST_CENTS = 10000, REFUND_ONE_IN = 20, LONGEST_ROW = 32 };

static uint64_t below(uint64_t random, uint64_t bound)
{
    return (uint64_t)((sm_uint128)random * bound >> 64);
}

/* Writes backward, and returns the start. */
static char *prepend(char *at, uint64_t number, int least_digits, char after)
{
    *--at = after;
    for (int digits = 0; number > 0 || digits < least_digits; digits++, number /= 10)
        *--at = (char)('0' + number % 10);
    return at;
}

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    static char text[1 << 20];
    char *const end = text + sizeof text;
    const uint64_t pairs = strtoull(arguments[2], NULL, 10);
    for (uint64_t rows = strtoull(arguments[1], NULL, 10), state = 1; rows > 0;) {
        char *at = end;
        for (; rows > 0 && at - text >= LONGEST_ROW; rows--) {
            uint64_t pair = below(sm_random(&state), pairs);
            const uint64_t random = sm_random(&state), cents = 1 + below(random, MOST_CENTS);
            at = prepend(prepend(at, cents % 100, 2, '\n'), cents / 100, 1, '.');
            if (random % REFUND_ONE_IN == 0)
                *--at = '-';
            pair = sm_mix(pair);
            at = prepend(at, below(sm_random(&pair), LABELS_A_SIDE), 1, '\t');
            at = prepend(at, below(sm_random(&pair), LABELS_A_SIDE), 1, '\t');
        }
        if (fwrite(at, 1, (size_t)(end - at), stdout) != (size_t)(end - at))
            return 1;
    }
    return fflush(stdout) != 0;
}
