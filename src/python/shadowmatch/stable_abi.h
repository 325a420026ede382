/* The part of CPython's stable ABI that assign.c calls. It is declared here so that the build needs
 * no Python headers, and one library serves every version. The interpreter has the symbols. */
#ifndef SM_PYTHON_STABLE_ABI_H
#define SM_PYTHON_STABLE_ABI_H

#include <stddef.h>

typedef struct py_object py_object;
typedef struct py_thread py_thread;

typedef struct py_buffer {
    void *data;
    py_object *owner;
    ptrdiff_t size, item_size;
    int read_only, dimensions;
    char *format;
    ptrdiff_t *shape, *strides, *suboffsets;
    void *internal;
} py_buffer;

typedef struct py_method {
    const char *name;
    py_object *(*function)(py_object *self, py_object *const *arguments, ptrdiff_t count);
    int flags;
    const char *doc;
} py_method;

enum { PY_BUFFER_WRITABLE = 0x1, PY_BUFFER_FORMAT = 0x4, PY_BUFFER_STRIDES = 0x18 };
enum { PY_METHOD_FASTCALL = 0x80 };

extern py_object *PyExc_MemoryError, *PyExc_OSError, *PyExc_ValueError;

py_object *PyCFunction_NewEx(const py_method *method, py_object *self, py_object *module);
py_object *PyBool_FromLong(long value);
py_object *PyLong_FromSize_t(size_t value);
py_object *PyTuple_Pack(ptrdiff_t count, ...);
py_object *PyTuple_GetItem(py_object *tuple, ptrdiff_t place); /* borrowed */
py_object *PyObject_CallFunction(py_object *function, const char *format, ...);
py_object *PyObject_CallFunctionObjArgs(py_object *function, ...);
void Py_DecRef(py_object *object); /* which may be NULL */
int PyObject_CheckBuffer(py_object *object);
int PyObject_IsTrue(py_object *object);
int PyObject_GetBuffer(py_object *object, py_buffer *buffer, int flags);
void PyBuffer_Release(py_buffer *buffer);
void PyErr_SetString(py_object *kind, const char *message);
void PyErr_Clear(void);
int PyErr_CheckSignals(void);
py_thread *PyEval_SaveThread(void);
void PyEval_RestoreThread(py_thread *thread);

#endif
