cimport cython
from libc.stdint cimport uint64_t
from explorer.core.nodes.node cimport Node

cdef class InternTable

@cython.final
cdef class Rule(Node):
    cdef InternTable table
    cdef void *chain

@cython.final
cdef class InternTable:
    cdef void ***segments
    cdef Py_ssize_t count, slots
    cdef uint64_t mask
    cdef inline void **bucket(self, Node left, Node right) noexcept
    cdef int grow(self) except -1
    cpdef Node find(self, Node left, Node right)
    cdef int add(self, Rule rule) except -1
