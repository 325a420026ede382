"""What bench measures and says. Its figures are not judged."""
import itertools
import os
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

from support import BUILD, FERRIES, ProgramTest, parse_json, unsanitized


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
        self.assertEqual([run["whole_file"] for run in runs if run["stage"] == "match"], [True])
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

    def test_the_zones_lie_at_the_start_the_middle_and_the_end(self):
        with open("huge", "wb") as sparse:
            sparse.truncate((1 << 40) + 1)
        zones = [run for run in self.bench("huge")["runs"] if run["sweep"] == "zone"]
        self.assertEqual([round(zone["offset"] / (1 << 40), 2) for zone in zones], [0, 0.5, 1])

    @unsanitized
    def test_a_match_that_cannot_end_in_time_gets_no_figure_and_no_advice(self):
        graph = self.generate(1 << 16, 1 << 24)
        hurried = dict(os.environ, LD_PRELOAD=str(BUILD / "tests" / "hurried_clock.so"))
        result = parse_json(self.sm("bench", graph, "--json", "--seconds", 1, "--repeats", 1,
                                    says="No whole match", env=hurried).stdout)
        match = result["runs"][2]
        self.assertEqual((match["stage"], match["edges_per_second"], match["whole_file"]),
                         ("match", None, False))
        self.assertTrue(0 < result["match_seconds_min"] <= result["match_seconds_max"])
        self.assertIn("would take from", result["bottleneck"])
        self.assertNotIn("is the limit", result["bottleneck"])
        self.assertTrue(result["defaults_are_best"])

    def test_time_that_the_host_took_is_mentioned(self):
        """In the stand-in for /proc/stat, 40 ticks are stolen for each 60 that are used."""
        def tick(file):
            for count in itertools.count():
                os.pwrite(file.fileno(), b"cpu  %20d 0 0 %20d 0 0 0 %20d\n"
                          % (60 * count, 900 * count, 40 * count), 0)
                if ended.wait(0.0002):
                    return

        ended = threading.Event()
        ticker = threading.Thread(target=tick, args=[self.enterContext(open("stat", "wb"))])
        ticker.start()
        self.addCleanup(ticker.join)
        self.addCleanup(ended.set)
        wrapper = ["unshare", "-rm", "sh", "-c", 'mount --bind stat /proc/stat && exec "$@"', "sh"]
        if subprocess.run([*wrapper, "true"], stderr=subprocess.DEVNULL).returncode != 0:
            self.skipTest("no mount namespaces")
        said = self.sm("bench", self.generate(), "--seconds", 1, wrapper=wrapper).said
        self.assertRegex(said, "The host took (3[5-9]|4[0-5])% of the processor time")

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
