cimport cython
from explorer.core.nodes.node cimport Node

cdef class InternTable

@cython.final
cdef class Rule(Node):
    cdef InternTable table
    cdef void *chain

@cython.final
cdef class InternTable:
    cdef void **buckets
    cdef Py_ssize_t count
    cdef int bits
    cdef inline void **bucket(self, Node left, Node right) noexcept
    cdef int grow(self) except -1
    cpdef Node find(self, Node left, Node right)
    cdef int add(self, Rule rule) except -1
