#include "points/metrics.h"

#include <stdio.h>
#include <stdlib.h>

#define EARTH_RADIUS 6371.0088

/* A variance this many times another's leaves that little say in a distance. */
#define SWAMPING 100.0

typedef struct direction {
    double sine, cosine;
} direction;

/* Whole right angles come off exactly, and Taylor's series does the rest. */
static direction direction_of(double degrees)
{
    const double quarters = floor(degrees / 90 + 0.5);
    const double angle = (degrees - 90 * quarters) * (M_PI / 180), square = angle * angle;
    double sine = 1, cosine = 1;
    for (int n = 20; n > 0; n -= 2) {
        sine = 1 - sine * square / (n * (n + 1));
        cosine = 1 - cosine * square / (n * (n - 1));
    }
    sine *= angle;
    const direction turned[] = {{sine, cosine}, {cosine, -sine}, {-sine, -cosine}, {-cosine, sine}};
    return turned[(int)(quarters - 4 * floor(quarters / 4))];
}

sm_status sm_place_on_sphere(sm_points *points, sm_error *error)
{
    SM_TRY(sm_region_grow(&points->coordinate_memory, points->count * 3 * sizeof(double),
                          "the points", error));
    double *all = points->coordinates = points->coordinate_memory.data;
    points->dimensions = 3;
    /* From the end, as the rows grow in place. */
    for (size_t i = points->count; i-- > 0;) {
        const direction latitude = direction_of(all[2 * i]),
                        longitude = direction_of(all[2 * i + 1]);
        all[3 * i] = latitude.cosine * longitude.cosine;
        all[3 * i + 1] = latitude.cosine * longitude.sine;
        all[3 * i + 2] = latitude.sine;
    }
    return SM_OK;
}

/* Dividing by the largest first keeps the squares of tiny values from vanishing. */
static void normalise(double *row, size_t dimensions)
{
    double largest = 0, squares = 0;
    for (size_t i = 0; i < dimensions; i++)
        largest = sm_norm_step(SM_LARGEST_SIZE, largest, row[i]);
    for (size_t i = 0; i < dimensions; i++) {
        row[i] /= largest;
        squares += row[i] * row[i];
    }
    const double length = sqrt(squares);
    for (size_t i = 0; i < dimensions; i++)
        row[i] /= length;
}

static void measure_variances(const sm_points *points, double *variances, double *means)
{
    for (size_t i = 0; i < points->count; i++) {
        const double *row = sm_point_at(points, i), share = 1 / (double)(i + 1);
        for (size_t j = 0; j < points->dimensions; j++) {
            const double step = row[j] - means[j];
            means[j] += step * share;
            variances[j] += step * (row[j] - means[j]);
        }
    }
}

/* If half of the features that vary have, all together, next to no say. */
static sm_status doubt_scales(const sm_points *points, const sm_features *features,
                              const sm_options *options, const char *name, sm_notes *notes,
                              sm_error *error)
{
    double *variances = sm_allocate(2 * features->count * sizeof *variances, error);
    if (!variances)
        return SM_SYSTEM;
    measure_variances(points, variances, variances + features->count);
    size_t widest = 0, example = 0, large = 0, small = 0;
    double rest = 0;
    for (size_t i = 0; i < features->count; i++)
        widest = variances[i] > variances[widest] ? i : widest;
    for (size_t i = 0; i < features->count; i++)
        if (SWAMPING * variances[i] >= variances[widest]) {
            large++;
        } else if (variances[i] > 0) {
            example = small++ ? example : i;
            rest += variances[i];
        }
    if (small >= large && SWAMPING * rest < variances[widest]) {
        char text[SM_WARNING_SIZE];
        snprintf(text, sizeof text,
                 "%s: the scale of \"%.80s\" swamps that of other features: it spreads %.0f times "
                 "as far as \"%.80s\"; --metric mahalanobis puts all on one scale",
                 name, features->names[widest],
                 fmin(sqrt(variances[widest] / variances[example]), 1e18),
                 features->names[example]);
        /* Naming the metric is the way past the option strict. */
        if (options->metric != SM_METRIC_UNSET && notes->strict)
            sm_note(notes, SM_NOTICE_WARNING, "%s", text);
        else
            sm_doubt(notes, "%s", text);
    }
    free(variances);
    return SM_OK;
}

sm_status sm_apply_metric(sm_points *points, sm_features *features, const sm_options *options,
                          const char *name, sm_notes *notes, sm_error *error)
{
    static const sm_metric metrics[] = {
        [SM_EUCLIDEAN] = {SM_SUM_OF_SQUARES, 1, SM_ROOT, 1, SM_UNROUNDED},
        [SM_SQEUCLIDEAN] = {SM_SUM_OF_SQUARES, 1, SM_AS_IT_IS, 1, SM_UNROUNDED},
        [SM_MANHATTAN] = {SM_SUM_OF_SIZES, 1, SM_AS_IT_IS, 1, SM_UNROUNDED},
        [SM_COSINE] = {SM_SUM_OF_SQUARES, 1, SM_AS_IT_IS, 0.5, SM_UNROUNDED},
        [SM_HAVERSINE] = {SM_SUM_OF_SQUARES, 1, SM_ARC, EARTH_RADIUS, SM_UNROUNDED},
        [SM_MAHALANOBIS] = {SM_SUM_OF_SQUARES, 1, SM_ROOT, 1, SM_UNROUNDED}};
    const sm_metric_name metric =
        options->metric == SM_METRIC_UNSET ? SM_EUCLIDEAN : options->metric;
    points->metric = metrics[metric];
    if (metric <= SM_MANHATTAN)
        return doubt_scales(points, features, options, name, notes, error);
    if (points->right) {
        const size_t size = points->count * features->count * sizeof(double);
        SM_TRY(sm_region_grow(&features->values, size, "the features", error));
        memcpy(features->values.data, points->coordinates, size);
    }
    if (metric == SM_HAVERSINE)
        return sm_place_on_sphere(points, error);
    if (metric == SM_MAHALANOBIS)
        return sm_whiten(points, features, options, name, notes, error);
    for (size_t i = 0; i < points->count; i++)
        normalise(points->coordinates + i * points->dimensions, points->dimensions);
    return SM_OK;
}
