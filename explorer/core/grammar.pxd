cimport cython
from libc.stdint cimport uint32_t
from explorer.core.balanced cimport Balanced
from explorer.core.interning cimport Rule, RuleTable
from explorer.core.node cimport FRESH, NIL, Node

cdef class Grammar(Balanced):
    cdef readonly RuleTable rules
    cdef readonly dict terminals

    cdef Node blank(self)
    @cython.locals(node=Node)
    cpdef Node leaf(self, uint32_t code)
    cpdef Node seal(self, Node node)
    @cython.locals(known=Node)
    cdef Node intern(self, Node node)
    @cython.locals(known=Node)
    cpdef Node pair(self, Node left, Node right)
    cpdef Node build(self, str text)
    @cython.locals(half=Py_ssize_t, left=Node, node=Node)
    cpdef Node parse(self, str text, Py_ssize_t start, Py_ssize_t stop)
    cpdef Node concat(self, Node left, Node right)
