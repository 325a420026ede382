/* The inner loop of tiles.c, which includes this once for each kind of vector. It defines KERNEL,
 * TARGET, LANES, ROWS and MULTIPLY_ADD first. */

#define VECTORS (SM_PANEL / LANES)

TARGET static void KERNEL(sm_norm norm, const float *const *rows, const float *panel,
                          size_t dimensions, float (*sums)[SM_PANEL])
{
    typedef float vector __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
    typedef int32_t bits __attribute__((vector_size(4 * LANES)));
    for (size_t first = 0; first < TILE_ROWS; first += ROWS) {
        vector sum[ROWS][VECTORS] = {0};
        for (size_t axis = 0; norm == SM_SUM_OF_SQUARES && axis < dimensions; axis++) {
            const vector *columns = (const vector *)(panel + axis * SM_PANEL);
            _Pragma("GCC unroll 8") for (size_t row = 0; row < ROWS; row++)
            {
                const vector own = rows[first + row][axis * SM_PANEL] - (vector){0};
                _Pragma("GCC unroll 8") for (size_t i = 0; i < VECTORS; i++) sum[row][i] =
                    MULTIPLY_ADD(own, columns[i], sum[row][i]);
            }
        }
        for (size_t axis = 0; norm != SM_SUM_OF_SQUARES && axis < dimensions; axis++) {
            const vector *columns = (const vector *)(panel + axis * SM_PANEL);
            _Pragma("GCC unroll 8") for (size_t row = 0; row < ROWS; row++)
            {
                const float own = rows[first + row][axis * SM_PANEL];
                _Pragma("GCC unroll 8") for (size_t i = 0; i < VECTORS; i++) sum[row][i] +=
                    (vector)((bits)(columns[i] - own) & INT32_MAX);
            }
        }
        _Pragma("GCC unroll 8") for (size_t row = 0; row < ROWS; row++)
            _Pragma("GCC unroll 8") for (size_t i = 0; i < VECTORS;
                                         i++)((vector *)sums[first + row])[i] = sum[row][i];
    }
}

TARGET static void SWEEP(const sweep *self)
{
    sweep_with(self, KERNEL);
}

#undef VECTORS
#undef KERNEL
#undef SWEEP
#undef TARGET
#undef LANES
#undef ROWS
#undef MULTIPLY_ADD
