"""Walks a checkpoint by docs/checkpoint-format.md alone, to hold that page to the bytes."""
import ctypes
import struct

XXHASH = ctypes.CDLL("libxxhash.so.0")
XXHASH.XXH3_64bits_withSeed.restype = ctypes.c_uint64
XXHASH.XXH3_64bits_withSeed.argtypes = ctypes.c_char_p, ctypes.c_size_t, ctypes.c_uint64


def checksum(data, seed=0):
    return XXHASH.XXH3_64bits_withSeed(data, len(data), seed)


def content_of(data):
    magic, version, seed = struct.unpack_from("<8sQQ", data)
    assert (magic, version, seed) == (b"\x89SMC\r\n\x1a\n", 1, checksum(data[:16]))
    at, pieces = 24, []
    while at < len(data):
        size, stated = struct.unpack_from("<QQ", data, at)
        pieces.append(data[at + 16:at + 16 + size])
        seed, at = checksum(pieces[-1], seed), at + 16 + size
        assert stated == seed
    return b"".join(pieces)


class Checkpoint:
    """`met` names the parts that it has."""

    def __init__(self, data, numbering):
        self.numbering = numbering
        self.data, self.at, self.met = content_of(data), 0, set()
        self.files = [(self.count(), self.count()) for _ in range(self.count())]
        by_ranks = self.flag()
        self.settings = dict(self.take(self.count()).decode().partition(" ")[::2]
                             for _ in range(self.count()))
        if not by_ranks:
            self.source()
        self.n, self.passes = self.count(), self.count()
        if self.passes == 0:
            self.first_pass()
        else:
            self.later_passes()
            if self.flag():
                self.source() if numbering == "anew" else self.take(8 + 80)
        assert self.at == len(self.data)

    def take(self, size):
        self.at += size
        assert self.at <= len(self.data)
        return self.data[self.at - size:self.at]

    def count(self):
        return int.from_bytes(self.take(8), "little")

    def flag(self):
        return [False, True][self.count()]

    def listing(self, size):
        return self.take(size * self.count())

    def until_zeros(self, size):
        while any(self.take(size)):
            pass

    def given(self, *endings):
        return any(name.endswith(endings) for name in self.settings)

    def labels(self):
        left = count = self.count()
        while left:
            self.flag()
            left -= self.count()
            self.listing(1)
        return count

    def source(self):
        self.count()
        finished = self.count()
        self.take(80 + 32)
        vertices = self.labels()
        if self.numbering == "late":
            self.take(4 * vertices)
        for _ in range(0 if finished == len(self.files) else 3):
            self.labels()

    def first_pass(self):
        self.take(16)
        if self.given("minimize", "most-pairs") and not self.given("unmatched-cost"):
            self.take(4 * self.n)
        self.listing(16)
        if self.given("minimize", "most-pairs", "minimum", "force") or (
                self.given("capacity") and self.given("exact")):
            return self.sampling()
        if self.given("capacity"):
            self.met.add("dealing")
            copies = len(self.listing(8)) // 8
            self.take(16 * self.n)
            return self.keeper(copies)
        self.met.add(self.settings["algorithm"])
        if self.settings["algorithm"] == "shadow":
            self.take(24 * self.n)
        else:
            self.take(8 * self.n), self.listing(16), self.count()
        if self.given("refine", "exact", "gap", "passes", "time-limit"):
            self.keeper(self.n)

    def keeper(self, vertices):
        self.count(), self.listing(16)
        if self.flag():
            self.met.add("keeper")
            self.take(16 * vertices)

    def sampling(self):
        self.take(56)
        dropped = self.flag()
        if not dropped or self.given("capacity"):
            self.take(8 * self.n)
        if not dropped:
            return self.listing(16)
        self.met.add("sampling")
        self.take(8 + 8 * self.n + 24), self.until_zeros(24)

    def later_passes(self):
        self.count(), self.problem()
        self.count(), self.listing(16), self.dual(), self.dual()
        if self.flag():
            return self.met.add("over")
        self.listing(16), self.count(), self.dual(), self.flag()
        method = self.count()
        self.met.add([None, "blossoms", "wide blossoms", "flow", "half flow"][method])
        if method <= 2:
            self.blossoms(8 if method == 1 else 32)
        self.take(24), self.dual(), self.take(24), self.take(48 + 24 + 32)
        self.take(8), self.flag()
        pricings = 1 + self.flag()
        self.count()
        for _ in range(pricings):
            self.count(), self.until_zeros(16), self.until_zeros(24)

    def problem(self):
        assert self.count() == self.n
        self.take(8)
        rules = self.count()
        if rules:
            self.listing(16)
        if rules == 2:
            self.met.add("rules")
            self.flag(), self.flag(), self.listing(16), self.take(9 * self.n)
        for size in (1, 4, 4):
            self.take(size * self.n * self.flag())
        self.flag(), self.count()

    def dual(self):
        kind = self.count()
        if kind:
            self.take(8 + 96 + self.n * (32 if kind == 3 else 8))
            if self.listing(40):
                self.met.add("odd sets")
                self.take(4 * self.n)
            self.listing(16)

    def blossoms(self, width):
        self.take(width * self.n)
        outermost = self.n
        for _ in range(self.count()):
            self.take(width)
            outermost -= len(self.listing(8)) // 8 - 1
        self.take(8 * outermost)
