cimport cython
from explorer.core.nodes.node cimport FLAT_PLANE, NIL, Node, code_of

@cython.final
cdef class NodeView:
    cdef readonly Node _node

@cython.locals(view=NodeView)
cpdef NodeView view_of(Node node)
