"""`intern_table.py` for the compiled core: chains of borrowed pointers through the rules.

It grows by linear hashing: one bucket is split at a time, and the buckets lie in segments that
never move. So no edit ever waits for the whole table to be hashed again.
"""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from libc.stdint cimport uint64_t, uintptr_t

cdef enum:
    BITS = 11
    SEGMENT = 1 << BITS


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
        self.segments = <void ***>PyMem_Calloc(1, sizeof(void **))
        if self.segments:
            self.segments[0] = <void **>PyMem_Calloc(SEGMENT, sizeof(void *))
        if not self.segments or not self.segments[0]:
            raise MemoryError
        self.slots, self.mask = SEGMENT, 2 * SEGMENT - 1

    def __dealloc__(self):
        cdef Py_ssize_t segment
        for segment in range((self.slots + SEGMENT - 1) >> BITS):
            PyMem_Free(self.segments[segment])
        PyMem_Free(self.segments)

    def __len__(self):
        return self.count

    cdef inline void **bucket(self, Node left, Node right) noexcept:
        cdef uint64_t mixed = <uintptr_t><void *>left * 0x9E3779B97F4A7C15ULL
        mixed = (mixed ^ mixed >> 29 ^ <uintptr_t><void *>right) * 0xBF58476D1CE4E5B9ULL
        cdef uint64_t slot = mixed >> 28 & self.mask
        # A bucket that is not split yet also holds the rules of its future twin.
        slot &= self.mask >> (slot >= <uint64_t>self.slots)
        return self.segments[slot >> BITS] + (slot & (SEGMENT - 1))

    cdef int grow(self) except -1:
        """Add one bucket, and give it its share of one old bucket's rules. O(1)."""
        cdef Py_ssize_t new = self.slots, last = self.slots >> BITS
        cdef void ***segments
        if new & (SEGMENT - 1) == 0:
            if last & (last - 1) == 0:  # the list of segments doubles; it is 2,048 times smaller
                segments = <void ***>PyMem_Realloc(self.segments, 2 * last * sizeof(void **))
                if not segments:
                    raise MemoryError
                self.segments = segments
            self.segments[last] = <void **>PyMem_Calloc(SEGMENT, sizeof(void *))
            if not self.segments[last]:
                raise MemoryError
        cdef Py_ssize_t old = new & (self.mask >> 1)
        cdef void **link = self.segments[old >> BITS] + (old & (SEGMENT - 1))
        cdef void *rule = link[0]
        cdef void *following
        link[0] = NULL
        self.slots += 1
        if <uint64_t>self.slots > self.mask:
            self.mask = 2 * self.mask + 1
        while rule:
            following = (<Rule>rule).chain
            link = self.bucket((<Rule>rule).left, (<Rule>rule).right)
            (<Rule>rule).chain = link[0]
            link[0] = rule
            rule = following
        return 0

    cpdef Node find(self, Node left, Node right):
        cdef void *rule = self.bucket(left, right)[0]
        while rule:
            if (<Rule>rule).left is left and (<Rule>rule).right is right:
                return <Node>rule
            rule = (<Rule>rule).chain
        return None

    cdef int add(self, Rule rule) except -1:
        while 2 * self.count >= self.slots:
            self.grow()
        cdef void **link = self.bucket(rule.left, rule.right)
        rule.table, rule.chain = self, link[0]
        link[0] = <void *>rule
        self.count += 1
        return 0
