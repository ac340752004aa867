# Two steps of every edit that Python has no cheap way to take.
from cpython.array cimport array
from libc.stdint cimport int64_t

cdef extern from *:
    """
    static inline void feavl_untrack(PyObject *value) {
        if (PyObject_GC_IsTracked(value)) PyObject_GC_UnTrack(value);
    }
    #define feavl_has_room(a) (Py_SIZE(a) < (a)->allocated && !(a)->ob_exports)
    #define feavl_lengthen(a) Py_SET_SIZE((PyVarObject *)(a), Py_SIZE(a) + 1)
    """
    void untrack "feavl_untrack"(object value) noexcept
    bint has_room "feavl_has_room"(array column) noexcept
    void lengthen "feavl_lengthen"(array column) noexcept

cdef inline int push(array column, int64_t value) except -1:
    cdef Py_ssize_t at = column.ob_size
    cdef int width = column.ob_descr.itemsize
    if not has_room(column):
        (<object>column).append(value)
        return 0
    if width == 8:
        column.data.as_longlongs[at] = value
    elif width == 4:
        column.data.as_uints[at] = <unsigned int>value
    elif width == 2:
        column.data.as_ushorts[at] = <unsigned short>value
    else:
        column.data.as_uchars[at] = <unsigned char>value
    lengthen(column)
    return 0
