/* Row i is vertex i, and the columns follow the rows. */
#include "dense/general.h"

#include "dense/problem.h"

#include <shadowmatch/matcher.h>

enum { BATCH = 1024, MOST_CELLS_FOR_ONE_THREAD = 1 << 18 };

static sm_status new_matcher(sm_matcher **matcher, const sm_cost_matrix *matrix, bool maximize,
                             const sm_options *given, sm_error *error)
{
    sm_options options = *sm_options_or_defaults(NULL);
    options.threads =
        matrix->rows * matrix->columns <= MOST_CELLS_FOR_ONE_THREAD ? 1 : given->threads;
    options.simd = given->simd;
    options.exact = options.bipartite = SM_YES;
    options.most_pairs = maximize ? SM_YES : SM_NO;
    options.minimize = maximize ? SM_NO : SM_YES;
    sm_options_on_progress(&options, given->progress, given->progress_context);
    return sm_matcher_new(matcher, &options, error);
}

static sm_status push_cells(sm_matcher *matcher, const sm_cost_matrix *matrix, double forbidden,
                            const sm_options *options, sm_error *error)
{
    uint32_t u[BATCH], v[BATCH];
    double weight[BATCH];
    sm_batch batch = {0, u, v, weight};
    for (size_t row = 0; row < matrix->rows; row++) {
        for (size_t column = 0; column < matrix->columns; column++) {
            const double cost = *sm_cell_at(matrix, row, column);
            if (cost == forbidden)
                continue;
            if (!isfinite(cost))
                return sm_fail_invalid_cost(error);
            u[batch.count] = (uint32_t)row;
            v[batch.count] = (uint32_t)(matrix->rows + column);
            weight[batch.count++] = cost;
            if (batch.count < BATCH)
                continue;
            SM_TRY(sm_matcher_push(matcher, &batch, error));
            SM_TRY(sm_report_progress(options, SM_PHASE_GENERATING, row * matrix->columns + column,
                                      matrix->rows * matrix->columns, error));
            batch.count = 0;
        }
    }
    return sm_matcher_push(matcher, &batch, error);
}

static sm_status make_passes(sm_matcher *matcher, const sm_cost_matrix *matrix, bool maximize,
                             const sm_options *options, sm_matching **matching, sm_error *error)
{
    for (bool again = true; again;) {
        SM_TRY(push_cells(matcher, matrix, maximize ? -INFINITY : INFINITY, options, error));
        SM_TRY(sm_matcher_end_pass(matcher, &again, error));
    }
    return sm_matcher_finish(matcher, matching, error);
}

sm_status sm_assign_by_matcher(const sm_cost_matrix *matrix, bool maximize,
                               const sm_options *options, size_t *rows, size_t *columns,
                               sm_assignment *assignment, sm_error *error)
{
    options = sm_options_or_defaults(options);
    sm_matcher *matcher;
    sm_matching *matching = NULL;
    SM_TRY(new_matcher(&matcher, matrix, maximize, options, error));
    const sm_status status = make_passes(matcher, matrix, maximize, options, &matching, error);
    sm_matcher_free(matcher);
    SM_TRY(status);

    size_t count;
    const sm_edge *pairs = sm_matching_edges(matching, &count);
    const bool feasible = count == matrix->rows || count == matrix->columns,
               optimal = sm_matching_is_optimal(matching);
    *assignment = (sm_assignment){.feasible = feasible, .optimal = feasible && optimal};
    if (feasible && !optimal) {
        assignment->gap = sm_matching_gap(matching);
        assignment->possible_loss = sm_matching_possible_loss(matching);
    }
    for (size_t pair = 0; feasible && pair < count; pair++) {
        rows[pair] = pairs[pair].u;
        columns[pair] = pairs[pair].v - matrix->rows;
    }
    sm_matching_free(matching);
    return SM_OK;
}
