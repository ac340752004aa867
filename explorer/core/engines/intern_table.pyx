"""`intern_table.py` for the compiled core: chains of borrowed pointers through the rules."""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport uint64_t, uintptr_t


@cython.final
@cython.no_gc
cdef class Rule(Node):
    def __dealloc__(self):
        if self.table is None:
            return
        cdef void **link = self.table.bucket(self.left, self.right)
        while link[0] != <void *>self:
            link = &(<Rule>link[0]).chain
        link[0] = self.chain
        self.table.count -= 1


@cython.final
cdef class InternTable:
    def __cinit__(self):
        self.grow()

    def __dealloc__(self):
        PyMem_Free(self.buckets)

    def __len__(self):
        return self.count

    cdef inline void **bucket(self, Node left, Node right) noexcept:
        cdef uint64_t mixed = <uintptr_t><void *>left * 0x9E3779B97F4A7C15ULL
        mixed = (mixed ^ mixed >> 29 ^ <uintptr_t><void *>right) * 0xBF58476D1CE4E5B9ULL
        return self.buckets + (mixed >> (64 - self.bits))

    cdef int grow(self) except -1:
        cdef void **old = self.buckets
        cdef Py_ssize_t slot, slots = <Py_ssize_t>1 << self.bits if old else 0
        cdef int bits = self.bits + 1 if old else 8
        cdef void **link = <void **>PyMem_Calloc(<size_t>1 << bits, sizeof(void *))
        cdef void *rule
        if not link:
            raise MemoryError
        self.buckets, self.bits = link, bits
        for slot in range(slots):
            while old[slot]:
                rule = old[slot]
                old[slot] = (<Rule>rule).chain
                link = self.bucket((<Rule>rule).left, (<Rule>rule).right)
                (<Rule>rule).chain = link[0]
                link[0] = rule
        PyMem_Free(old)
        return 0

    cpdef Node find(self, Node left, Node right):
        cdef void *rule = self.bucket(left, right)[0]
        while rule:
            if (<Rule>rule).left is left and (<Rule>rule).right is right:
                return <Node>rule
            rule = (<Rule>rule).chain
        return None

    cdef int add(self, Rule rule) except -1:
        if self.count >> (self.bits - 1):
            self.grow()
        cdef void **link = self.bucket(rule.left, rule.right)
        rule.table, rule.chain = self, link[0]
        link[0] = <void *>rule
        self.count += 1
        return 0
