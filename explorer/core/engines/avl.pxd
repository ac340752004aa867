cimport cython
from libc.stdint cimport int64_t, uint32_t
from explorer.core.engines.balanced cimport Balanced
from explorer.core.nodes.node cimport NIL, Node

cdef class Tree(Balanced):
    cpdef Node seal(self, Node node)
    cdef void finish(self, Node node) noexcept
    cpdef Node build(self, str text)
    cdef Node middle(self, str text, Py_ssize_t start, Py_ssize_t stop)
    @cython.locals(middle=Py_ssize_t, left=Node, right=Node)
    cdef int grow(self, Node node, str text, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(first=Node)
    cpdef Node concat(self, Node left, Node right)
    @cython.locals(first=Node)
    cpdef Node append(self, Node left, Node source, int64_t start, int64_t stop)
    @cython.locals(left=Node, right=Node)
    cpdef Node cut(self, Node node, int64_t start, int64_t stop, Node piece)
