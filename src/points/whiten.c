/* With the covariance as U'U, by Cholesky's method, Mahalanobis distances between rows x are
 * Euclidean ones between the solutions z of U'z = x. */
#include "points/metrics.h"

#include <stdlib.h>

enum { ROWS_BETWEEN_REPORTS = 1024 };

/* A feature is collinear if the earlier ones leave no more than this share of its variance. */
#define LEAST_OWN_SHARE 1e-11

typedef struct whitening {
    sm_points *points;
    const sm_options *options;
    size_t width;
    double *upper; /* the covariance, and then U, where a dropped feature has 0 on the diagonal */
    double *means[2], *variances, *row;
} whitening;

static sm_status report(const whitening *self, size_t done, sm_error *error)
{
    return done % ROWS_BETWEEN_REPORTS ? SM_OK
                                       : sm_report_progress(self->options, SM_PHASE_REFINING, done,
                                                            2 * self->points->count, error);
}

static bool side_of(const sm_points *points, size_t vertex)
{
    return points->right && points->right[vertex];
}

static void add_multiple(double *restrict to, const double *restrict from, double factor,
                         size_t first, size_t end)
{
    for (size_t i = first; i < end; i++)
        to[i] += factor * from[i];
}

static void centre(whitening *self, size_t vertex, bool side)
{
    for (size_t j = 0; j < self->width; j++)
        self->row[j] = sm_point_at(self->points, vertex)[j] - self->means[side][j];
}

static sm_status measure(whitening *self, sm_error *error)
{
    const sm_points *points = self->points;
    const size_t width = self->width;
    double counts[2] = {0};
    /* A running mean is exact for a constant. */
    for (size_t i = 0; i < points->count; i++) {
        const bool side = side_of(points, i);
        centre(self, i, side);
        add_multiple(self->means[side], self->row, 1 / ++counts[side], 0, width);
    }
    for (size_t i = 0; i < points->count; i++) {
        SM_TRY(report(self, i, error));
        centre(self, i, side_of(points, i));
        for (size_t j = 0; j < width; j++)
            add_multiple(self->upper + j * width, self->row, self->row[j], j, width);
    }
    const double freedom = fmax((double)points->count - (points->right ? 2 : 1), 1);
    for (size_t j = 0; j < width * width; j++)
        self->upper[j] /= freedom;
    for (size_t j = 0; j < width; j++)
        self->variances[j] = self->upper[j * width + j];
    return SM_OK;
}

static bool is_kept(const whitening *self, size_t feature)
{
    return self->upper[feature * self->width + feature] > 0;
}

static sm_status factorise(whitening *self, sm_error *error)
{
    const size_t width = self->width;
    for (size_t j = 0; j < width; j++) {
        double *row = self->upper + j * width;
        SM_TRY(report(self, 0, error));
        if (row[j] <= LEAST_OWN_SHARE * self->variances[j]) {
            row[j] = 0;
            continue;
        }
        const double root = sqrt(row[j]);
        for (size_t k = j; k < width; k++)
            row[k] /= root;
        for (size_t k = j + 1; k < width; k++)
            add_multiple(self->upper + k * width, row, -row[k], k, width);
    }
    return SM_OK;
}

static sm_status transform(whitening *self, const sm_features *features, const char *name,
                           sm_error *error)
{
    double *out = self->points->coordinates;
    for (size_t i = 0; i < self->points->count; i++) {
        SM_TRY(report(self, self->points->count + i, error));
        centre(self, i, false);
        for (size_t j = 0; j < self->width; j++) {
            if (!is_kept(self, j))
                continue;
            const double *factors = self->upper + j * self->width, z = self->row[j] / factors[j];
            if (!(fabs(z) <= SM_LARGEST_COORDINATE))
                return SM_FAIL(
                    error, SM_BAD_DATA,
                    "%s: the sides lie too far apart in \"%s\" for its spread within them", name,
                    features->names[j]);
            add_multiple(self->row, factors, -z, j + 1, self->width);
            *out++ = z;
        }
    }
    return SM_OK;
}

static void drop_features(const whitening *self, sm_features *features, const char *name,
                          sm_notes *notes)
{
    double *values = features->values.data;
    for (size_t from = 0, to = 0; values && from < self->points->count * self->width; from++)
        if (is_kept(self, from % self->width))
            values[to++] = values[from];
    features->count = 0;
    for (size_t j = 0; j < self->width; j++) {
        if (is_kept(self, j)) {
            features->names[features->count++] = features->names[j];
            continue;
        }
        sm_doubt(notes, "%s: \"%s\" is %s, so mahalanobis drops it; --features can leave it out",
                 name, features->names[j],
                 self->variances[j] > 0 ? "collinear with the features before it"
                 : self->points->right  ? "constant on each side"
                                        : "constant");
        free(features->names[j]);
    }
}

static sm_status whiten(whitening *self, sm_features *features, const char *name, sm_notes *notes,
                        sm_error *error)
{
    SM_TRY(measure(self, error));
    SM_TRY(factorise(self, error));
    SM_TRY(transform(self, features, name, error));
    drop_features(self, features, name, notes);
    self->points->dimensions = features->count;
    return features->count > 0
               ? SM_OK
               : SM_FAIL(
                     error, SM_BAD_DATA,
                     "%s: every feature is constant, which leaves mahalanobis nothing to measure",
                     name);
}

sm_status sm_whiten(sm_points *points, sm_features *features, const sm_options *options,
                    const char *name, sm_notes *notes, sm_error *error)
{
    const size_t width = points->dimensions;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, (width + 4) * width * sizeof(double), "the covariance", error));
    double *all = memory.data;
    whitening self = {points,          options,        width, all + 4 * width, {all, all + width},
                      all + 2 * width, all + 3 * width};
    const sm_status status = whiten(&self, features, name, notes, error);
    sm_region_free(&memory);
    return status;
}
