/* sm_assign as a built-in function of Python, since ctypes alone takes longer than a small matrix.
 * It uses the public API alone. */
#include "stable_abi.h"

#include <shadowmatch/shadowmatch.h>

#include <math.h>
#include <string.h>
#include <time.h>

/* A smaller matrix is solved sooner than another thread would give the GIL back. */
enum { SMALL = 48 * 48 };
#define SECONDS_BETWEEN_LOOKS 0.05

/* Makes the function of that number in `methods`, which keeps the tuple `helpers`. The caller holds
 * the GIL. */
SM_API py_object *sm_python_function(int number, py_object *helpers);
enum { NUMPY_EMPTY, INDEX_TYPE, WARN_OF_LOSS };

typedef struct absence {
    py_thread *thread;
    double next_look;
} absence;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Runs Python's signal handlers. What they raise cancels the call, and stays set. */
static bool look_for_signals(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)phase, (void)done, (void)total;
    absence *away = context;
    if (away->next_look == INFINITY)
        return false;
    if (now() < away->next_look)
        return true;
    PyEval_RestoreThread(away->thread);
    const bool raised = PyErr_CheckSignals() != 0;
    away->thread = PyEval_SaveThread();
    away->next_look = raised ? INFINITY : now() + SECONDS_BETWEEN_LOOKS;
    return !raised;
}

static sm_status assign_without_gil(const sm_cost_matrix *matrix, bool maximize, size_t *rows,
                                    size_t *columns, sm_assignment *assignment, sm_error *error)
{
    sm_options *options;
    if (sm_options_new(&options, error) != SM_OK)
        return SM_SYSTEM;
    absence away = {PyEval_SaveThread(), now() + SECONDS_BETWEEN_LOOKS};
    sm_options_on_progress(options, look_for_signals, &away);
    const sm_status status = sm_assign(matrix, maximize, options, rows, columns, assignment, error);
    sm_options_free(options);
    PyEval_RestoreThread(away.thread);
    return away.next_look == INFINITY ? SM_CANCELLED : status;
}

static bool fail(py_object *kind, const char *message)
{
    PyErr_SetString(kind, message);
    return false;
}

static bool warn_of_loss(py_object *helpers, const sm_assignment *assignment)
{
    py_object *nothing = PyObject_CallFunction(PyTuple_GetItem(helpers, WARN_OF_LOSS), "dd",
                                               assignment->gap, assignment->possible_loss);
    Py_DecRef(nothing);
    return nothing != NULL;
}

/* False if it has raised an exception. */
static bool solve(py_object *helpers, const sm_cost_matrix *matrix, bool maximize, size_t *rows,
                  size_t *columns)
{
    sm_assignment assignment = {0};
    sm_error error;
    switch (matrix->rows * matrix->columns <= SMALL
                ? sm_assign(matrix, maximize, NULL, rows, columns, &assignment, &error)
                : assign_without_gil(matrix, maximize, rows, columns, &assignment, &error)) {
    case SM_OK:
        if (!assignment.feasible)
            return fail(PyExc_ValueError, "cost matrix is infeasible");
        return assignment.optimal || warn_of_loss(helpers, &assignment);
    case SM_BAD_DATA:
        return fail(PyExc_ValueError, "matrix contains invalid numeric entries");
    case SM_CANCELLED:
        return false;
    case SM_SYSTEM:
        return fail(strstr(error.message, "out of memory: ") ? PyExc_MemoryError : PyExc_OSError,
                    error.message);
    default:
        return fail(PyExc_ValueError, error.message);
    }
}

/* A new array, whose `indices` last as long as it does. */
static py_object *new_indices(py_object *helpers, py_object *count, size_t **indices)
{
    py_object *array = PyObject_CallFunctionObjArgs(PyTuple_GetItem(helpers, NUMPY_EMPTY), count,
                                                    PyTuple_GetItem(helpers, INDEX_TYPE), NULL);
    py_buffer buffer;
    if (!array || PyObject_GetBuffer(array, &buffer, PY_BUFFER_WRITABLE)) {
        Py_DecRef(array);
        return NULL;
    }
    *indices = buffer.data;
    PyBuffer_Release(&buffer);
    return array;
}

static py_object *pairs_of(py_object *helpers, const sm_cost_matrix *matrix, bool maximize)
{
    size_t *rows = NULL, *columns = NULL;
    py_object *count =
        PyLong_FromSize_t(matrix->rows < matrix->columns ? matrix->rows : matrix->columns);
    py_object *first = count ? new_indices(helpers, count, &rows) : NULL;
    py_object *second = first ? new_indices(helpers, count, &columns) : NULL;
    py_object *pairs = second && solve(helpers, matrix, maximize, rows, columns)
                           ? PyTuple_Pack(2, first, second)
                           : NULL;
    Py_DecRef(second);
    Py_DecRef(first);
    Py_DecRef(count);
    return pairs;
}

/* Takes aligned doubles where they are. Small matrices of float32 and int64 are common enough to
 * be copied to `spare` here, if that rounds nothing. */
static bool view(const py_buffer *costs, double spare[SMALL], sm_cost_matrix *matrix)
{
    if (costs->dimensions != 2 || !costs->strides || !costs->format || strlen(costs->format) != 1)
        return false;
    const char type = costs->format[0];
    const ptrdiff_t rows = costs->shape[0], columns = costs->shape[1], *strides = costs->strides,
                    cell = sizeof(double);
    if (((ptrdiff_t)costs->data | strides[0] | strides[1]) & (costs->item_size - 1))
        return false;
    *matrix = (sm_cost_matrix){costs->data, (size_t)rows, (size_t)columns, strides[0] / cell,
                               strides[1] / cell};
    if (type == 'd')
        return true;
    if ((type != 'f' && type != 'l') || rows > SMALL || rows * columns > SMALL)
        return false;
    *matrix = (sm_cost_matrix){spare, (size_t)rows, (size_t)columns, columns, 1};
    for (ptrdiff_t row = 0; row < rows; row++) {
        for (ptrdiff_t column = 0; column < columns; column++) {
            const void *at = (const char *)costs->data + row * strides[0] + column * strides[1];
            const double cost = type == 'f' ? *(const float *)at : (double)*(const long *)at;
            if (type == 'l' && fabs(cost) >= 0x1p53)
                return false;
            *spare++ = cost;
        }
    }
    return true;
}

/* assign(matrix, maximize) gives the rows and the columns, or False if the matrix must first be
 * converted. */
static py_object *assign(py_object *helpers, py_object *const *arguments, ptrdiff_t count)
{
    (void)count;
    const int maximize = PyObject_IsTrue(arguments[1]);
    if (maximize < 0)
        return NULL;
    py_buffer costs;
    if (!PyObject_CheckBuffer(arguments[0]) ||
        PyObject_GetBuffer(arguments[0], &costs, PY_BUFFER_STRIDES | PY_BUFFER_FORMAT)) {
        PyErr_Clear();
        return PyBool_FromLong(false);
    }
    double spare[SMALL];
    sm_cost_matrix matrix;
    py_object *pairs = view(&costs, spare, &matrix) ? pairs_of(helpers, &matrix, maximize)
                                                    : PyBool_FromLong(false);
    PyBuffer_Release(&costs);
    return pairs;
}

/* has_huge(matrix) says whether a finite one of these doubles reaches 2^53 in size. */
static py_object *has_huge(py_object *helpers, py_object *const *arguments, ptrdiff_t count)
{
    (void)helpers, (void)count;
    py_buffer costs;
    if (PyObject_GetBuffer(arguments[0], &costs, PY_BUFFER_STRIDES))
        return NULL;
    const int inner = costs.strides[1] <= costs.strides[0];
    bool found = false;
    for (ptrdiff_t line = 0; line < costs.shape[!inner] && !found; line++) {
        const char *first = (const char *)costs.data + line * costs.strides[!inner];
        for (ptrdiff_t at = 0; at < costs.shape[inner] && !found; at++) {
            double cost;
            memcpy(&cost, first + at * costs.strides[inner], sizeof cost);
            found = fabs(cost) >= 0x1p53 && isfinite(cost);
        }
    }
    PyBuffer_Release(&costs);
    return PyBool_FromLong(found);
}

static const py_method methods[] = {{"assign", assign, PY_METHOD_FASTCALL, NULL},
                                    {"has_huge", has_huge, PY_METHOD_FASTCALL, NULL}};

py_object *sm_python_function(int number, py_object *helpers)
{
    return PyCFunction_NewEx(&methods[number], helpers, NULL);
}
