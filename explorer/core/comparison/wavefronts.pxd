cimport cython
from explorer.core.compression.lz77 cimport common

cdef int _ANY, _DELETING, _INSERTING, _NOWHERE, _SUBSTITUTION, _OPENING

@cython.locals(done=Py_ssize_t)
cpdef Py_ssize_t common_before(str text, Py_ssize_t a, Py_ssize_t b, Py_ssize_t limit) except -1

@cython.final
cdef class Wavefronts:
    cdef readonly Py_ssize_t steps
    cdef int[::1] cells, rows

    cdef inline int at(self, int cost, int diagonal, int state) noexcept

    @cython.locals(n=int, m=int, cost=int, low=int, high=int, used=int, k=int, x=int, goal=int,
                   deleting=int, inserting=int, best=int, best_cost=int, best_k=int, reach=int)
    cpdef tuple search(self, str text, Py_ssize_t i, Py_ssize_t i_stop, Py_ssize_t j,
                       Py_ssize_t j_stop, int limit, bint whole)

    @cython.locals(x=int, state=int, before=int, stop=int, stop_k=int, path=list)
    cdef list trace(self, Py_ssize_t i, Py_ssize_t j, int n, int m, int cost, int k)
