cimport cython
from libc.stdint cimport int64_t, uint32_t
from explorer.core.nodes.node cimport FLAT_PLANE, NIL, NO_PLANE, ROLE_BITS, ROLE_MASK, Node

@cython.locals(out=bytearray, pending=list, at=Py_ssize_t, end=Py_ssize_t, after=int64_t)
cpdef str spell(Node node, int64_t start, int64_t stop)

@cython.locals(pending=list, node=Node, count=int64_t)
cpdef int64_t restamp(list roots, uint32_t old, uint32_t new) except -1

@cython.locals(pending=list, node=Node, found=list, seen=set)
cpdef list stamped(list roots, uint32_t stamp)

@cython.locals(pending=list, node=Node, found=list, seen=set, due=bytearray)
cpdef list stamped_rules(list roots, uint32_t stamp)

@cython.locals(pending=list, node=Node, seen=set)
cpdef set reachable(list roots)

@cython.locals(pending=list, node=Node, seen=set, steps=int64_t, copied=int64_t, rotated=int64_t,
               fresh=int64_t, shared=int64_t, role=uint32_t)
cpdef tuple census(list roots, uint32_t stamp, bint no_repeats, int64_t most)

@cython.locals(pending=list, node=Node, seen=set)
cpdef set at_most(list roots, int64_t most, set known)

@cython.locals(known=object, older=bint, path=list, node=Node)
cpdef bint holds(Node root, Node target, dict memo) except -1
