"""The keyword merge."""
import unittest
from pathlib import Path

import numpy as np
import pandas as pd

from scratch import ScratchTest
from shadowmatch import match, read_edge_file, write_edge_file
from test_files import read_all


class Merge(ScratchTest):
    def test_arrays_give_what_pandas_and_text_do(self):
        draw = np.random.default_rng(1)
        log = pd.DataFrame({"source": draw.integers(0, 60, 9000),
                            "target": draw.integers(0, 60, 9000),
                            "weight": draw.integers(-40, 60, 9000) / 4})
        log.to_csv("log.csv", index=False)
        for how in ("sum", "max", "min", "mean"):
            write_edge_file(log, "frame.sme", merge=how, bipartite=True)
            write_edge_file("log.csv", "text.sme", merge=how, bipartite=True)
            pairs = log.groupby(["source", "target"]).weight.agg(how)
            self.assertEqual(sorted(read_all("frame.sme")),
                             [(*pair, weight) for pair, weight in pairs[pairs > 0].items()])
            self.assertEqual(Path("frame.sme").read_bytes(), Path("text.sme").read_bytes())

    def test_only_the_result_is_rounded(self):
        write_edge_file((["a", "b"], ["b", "a"], [2**24 + 1, 2]), "out.sme", merge="sum",
                        weights="f32")
        self.assertEqual(read_all("out.sme"), [("a", "b", 2**24 + 4)])

    def test_little_memory_spills_and_changes_nothing(self):
        draw = np.random.default_rng(2)
        log = (*draw.integers(0, 3000, (2, 1500000)), draw.normal(size=1500000))
        options = {"merge": "sum", "signed": True, "threads": 2}
        write_edge_file(log, "ample.sme", **options)
        write_edge_file(log, "tight.sme", memory="24M", scratch=Path(), **options)
        self.assertTrue(Path("ample.sme").read_bytes() == Path("tight.sme").read_bytes())
        with self.assertRaisesRegex((MemoryError, OSError), "are needed for"):
            write_edge_file(log, "none.sme", memory="2M", **options)

    def test_what_cannot_merge_refuses_it(self):
        Path("log.tsv").write_text("a b 1\nb a 2\n")
        for call in (lambda: match("log.tsv", merge="sum"),
                     lambda: match(([1], [2], [3]), merge="sum"),
                     lambda: list(read_edge_file("log.tsv", merge="sum"))):
            with self.assertRaisesRegex(ValueError, "only to writing an edge file"):
                call()


if __name__ == "__main__":
    unittest.main()
