/* Edges as lines of u<TAB>v<TAB>weight, which read back as the same graph. */
#include "base/bits.h"
#include "print/printer.h"

#include <stdlib.h>

enum { PREFETCH_AHEAD = 16, ROWS_OF_A_TASK = 4096, TASKS_A_THREAD = 2, MOST_TASKS = 16 };

/* Each task of a round fills a printer. These are written in turn, while the next round runs. */
typedef struct printing {
    const sm_source *source;
    sm_output *output;
    sm_team team;
    const sm_edge *matched; /* the rows, or NULL for those of the batch */
    sm_batch batch;
    size_t count;
    struct {
        sm_printer *printer;
        sm_span left;
        bool full;
    } tasks[2 * MOST_TASKS];
} printing;

static sm_edge row_at(const printing *self, size_t i)
{
    if (!self->matched)
        return (sm_edge){self->batch.u[i], self->batch.v[i], self->batch.weight[i]};
    const sm_edge edge = self->matched[i];
    const sm_source *source = self->source;
    const bool swap = source->facts.header.bipartite && sm_labels_on_right(&source->labels, edge.u);
    return swap ? (sm_edge){edge.v, edge.u, edge.weight} : edge;
}

/* Stops early if long labels fill the printer. */
static void print_rows(void *context, size_t task)
{
    printing *self = context;
    sm_printer *printer = self->tasks[task].printer;
    sm_span left = self->tasks[task].left;
    bool room = true;
    for (; room && left.first < left.end; left.first++) {
        if (!self->source->facts.header.numbered) {
            const sm_edge ahead = row_at(self, sm_min(left.first + PREFETCH_AHEAD, left.end - 1));
            sm_prefetch(sm_labels_entry(&self->source->labels, ahead.u));
            sm_prefetch(sm_labels_entry(&self->source->labels, ahead.v));
        }
        const sm_edge edge = row_at(self, left.first);
        sm_print_label(printer, edge.u);
        sm_print_label(printer, edge.v);
        sm_print_number(printer, edge.weight);
        room = sm_print_line_end(printer);
    }
    self->tasks[task].left = left;
    self->tasks[task].full = !room;
}

/* The rows of a small batch wait for more, so a short input that fails prints nothing. */
static sm_status write_task(printing *self, size_t task, sm_error *error)
{
    for (;; print_rows(self, task)) {
        if (self->tasks[task].full || self->count > ROWS_OF_A_TASK)
            SM_TRY(sm_printer_flush(self->tasks[task].printer, error));
        if (self->tasks[task].left.first == self->tasks[task].left.end)
            return SM_OK;
    }
}

static size_t tasks_a_round(const printing *self)
{
    return sm_min((size_t)TASKS_A_THREAD * self->team.size, MOST_TASKS);
}

/* The job has no tasks after the last round, or after a failure. */
static sm_status start_round(printing *self, size_t round, sm_job *job, sm_error *error)
{
    const size_t total = sm_task_count(self->count, ROWS_OF_A_TASK),
                 done = sm_min(round * tasks_a_round(self), total),
                 count = sm_min(tasks_a_round(self), total - done);
    *job = (sm_job){print_rows, self, round % 2 * MOST_TASKS, .count = 0};
    for (size_t i = 0; i < count; i++) {
        sm_printer **printer = &self->tasks[job->first + i].printer;
        if (!*printer && !(*printer = sm_printer_new(self->output, self->source, error)))
            return SM_SYSTEM;
        self->tasks[job->first + i].left = sm_span_of(done + i, ROWS_OF_A_TASK, self->count);
    }
    job->count = count;
    if (count > 0)
        sm_team_post(&self->team, job);
    return SM_OK;
}

static sm_status put_rows(printing *self, sm_error *error)
{
    sm_job job;
    sm_status status = start_round(self, 0, &job, error);
    for (size_t round = 1; job.count > 0; round++) {
        sm_team_join(&self->team, &job);
        SM_TRY(status);
        const sm_span printed = {job.first, job.first + job.count};
        status = start_round(self, round, &job, error);
        for (size_t task = printed.first; status == SM_OK && task < printed.end; task++)
            status = write_task(self, task, error);
    }
    return status;
}

static sm_status put_source(printing *self, sm_source *source, sm_error *error)
{
    do {
        SM_TRY(sm_source_next(source, &self->batch, error));
        self->count = self->batch.count;
        SM_TRY(put_rows(self, error));
    } while (self->count > 0);
    return SM_OK;
}

static sm_status put_matching(printing *self, const sm_matching *matching, sm_error *error)
{
    self->matched = sm_matching_edges(matching, &self->count);
    for (size_t i = 0; i < self->count; i++)
        SM_TRY(sm_require_vertex(self->source, self->matched[i].v, error));
    return put_rows(self, error);
}

static void begin(printing *self, sm_output *output, const sm_source *source)
{
    *self = (printing){source, .output = output};
    sm_team_init(&self->team, (unsigned)sm_min(source->team.size, MOST_TASKS), 1);
    if (self->team.size > 1)
        sm_output_allow_thread(output);
}

static sm_status end(printing *self, sm_status status, sm_error *error)
{
    if (status == SM_OK && self->tasks[0].printer)
        status = sm_printer_flush(self->tasks[0].printer, error);
    sm_team_free(&self->team);
    for (size_t task = 0; task < SM_COUNT_OF(self->tasks); task++)
        free(self->tasks[task].printer);
    return sm_output_conclude(self->output, status);
}

sm_status sm_write_edges(sm_output *output, sm_source *source, sm_error *error)
{
    printing self;
    begin(&self, output, source);
    return end(&self, put_source(&self, source, error), error);
}

sm_status sm_write_matching(sm_output *output, const sm_matching *matching, const sm_source *source,
                            sm_error *error)
{
    printing self;
    begin(&self, output, source);
    return end(&self, put_matching(&self, matching, error), error);
}
