#include "points/points.h"

void sm_points_free(sm_points *points)
{
    sm_region_free(&points->coordinate_memory);
    sm_region_free(&points->side_memory);
    sm_region_free(&points->stratum_memory);
    sm_region_free(&points->caliper_memory);
    *points = (sm_points){0};
}

/* Taylor's series, for x up to a half. */
static double small_arcsine(double x)
{
    double power = x, tail = 0;
    for (int n = 1; power > x * 0x1p-56; n += 2) {
        power *= x * x * (n / (n + 1.0));
        tail += power / (n + 2);
    }
    return x + tail;
}

double sm_arc_over(double squared_chord)
{
    const double sine = squared_chord < 4 ? sqrt(squared_chord) / 2 : 1;
    return sine <= 0.5 ? 2 * small_arcsine(sine) : M_PI - 4 * small_arcsine(sqrt((1 - sine) / 2));
}

double sm_distance(const sm_points *points, uint32_t u, uint32_t v)
{
    const sm_metric *metric = &points->metric;
    const double *a = sm_point_at(points, u), *b = sm_point_at(points, v);
    const size_t count = points->dimensions;
    const double norm =
        metric->norm == SM_SUM_OF_SQUARES ? sm_norm_between(SM_SUM_OF_SQUARES, a, b, count)
        : metric->norm == SM_SUM_OF_SIZES ? sm_norm_between(SM_SUM_OF_SIZES, a, b, count)
                                          : sm_norm_between(SM_LARGEST_SIZE, a, b, count);
    return sm_rounded_length(metric, sm_length_of(metric, norm));
}
