"""What bench measures and says. Its figures are not judged."""
import os
import tempfile
import unittest
from pathlib import Path

from support import BUILD, FERRIES, ProgramTest, parse_json


class Bench(ProgramTest):
    def bench(self, path, **options):
        return parse_json(self.sm("bench", path, "--json", "--seconds", "2", **options).stdout)

    def test_an_edge_file_gets_three_stages_and_flags_that_match_takes(self):
        graph = self.generate()
        before = graph.stat().st_mtime_ns, graph.read_bytes()
        result = self.bench(graph)
        runs = result["runs"]
        self.assertEqual([run["stage"] for run in runs[:3]], ["read", "decode", "match"])
        for swept, least in [("buffers", 2), ("buffer_size", 4), ("queue_depth", 4)]:
            self.assertGreaterEqual(len({run[swept] for run in runs}), least)
        for run in runs:
            self.assertTrue(0 < run["bytes_per_second_min"] <= run["bytes_per_second"]
                            <= run["bytes_per_second_max"])
        self.assertIn("is the limit", result["bottleneck"])
        self.sm("match", graph, *result["best_flags"].split())
        self.assertEqual((graph.stat().st_mtime_ns, graph.read_bytes()), before)

    def test_any_other_file_gets_the_read_stage_and_its_name_stays_text(self):
        name = b'a "b"\\\n\xff\xf0\x9f\x99\x82'
        Path(os.fsdecode(name)).write_bytes(FERRIES.read_bytes())
        result = self.bench(name)
        self.assertEqual({run["stage"] for run in result["runs"]}, {"read"})
        self.assertEqual(result["path"], name.decode(errors="replace"))

    def test_the_time_budget_cuts_a_terabyte_short(self):
        with open("huge", "wb") as sparse:
            sparse.truncate(1 << 40)
        self.assertFalse(any(run["whole_file"] for run in self.bench("huge")["runs"]))

    def test_tmpfs_earns_a_warning(self):
        with tempfile.NamedTemporaryFile(dir="/dev/shm") as file:
            file.truncate(1 << 20)
            result = self.bench(file.name, says="on tmpfs")
        self.assertEqual((result["device"]["medium"], result["device"]["file_system"]),
                         ("memory", "tmpfs"))

    def test_without_io_uring_it_measures_pread(self):
        wrapper = [BUILD / "tests" / "deny_syscall", "io_uring_setup"]
        result = self.bench(FERRIES, wrapper=wrapper, says="only pread")
        self.assertEqual({run["io_engine"] for run in result["runs"]}, {"pread"})

    def test_a_pipe_is_refused(self):
        os.mkfifo("pipe")
        self.sm("bench", "pipe", status=2, says="not a regular file or a block device")


if __name__ == "__main__":
    unittest.main()
