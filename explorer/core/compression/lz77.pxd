cimport cython

@cython.locals(short=bint, links=cython.int[::1], at=Py_ssize_t, due=Py_ssize_t, stop=Py_ssize_t,
               length=Py_ssize_t, source=Py_ssize_t, other=Py_ssize_t, reach=Py_ssize_t,
               side=Py_ssize_t, _=int)
cpdef object factors_of(str text, list stops)

@cython.locals(done=Py_ssize_t, step=Py_ssize_t, growing=bint)
cpdef Py_ssize_t common(str text, Py_ssize_t a, Py_ssize_t b, Py_ssize_t limit) except -1

@cython.locals(size=Py_ssize_t, order=cython.int[::1], links=cython.int[::1], top=Py_ssize_t,
               rank=Py_ssize_t, at=Py_ssize_t)
cdef int[::1] _neighbours(str text)
