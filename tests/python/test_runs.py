"""A run among threads, signals and forks."""
import contextlib
import io
import multiprocessing
import os
import signal
import tempfile
import threading
import unittest
from pathlib import Path

from shadowmatch import match, write_edge_file
from test_data import random_edges


def optimum(seed):
    return match(random_edges(seed, 2000, 40000), exact=True, keep=4, threads=3).weight


def join_runs():
    for thread in threading.enumerate():
        if thread.name == "shadowmatch":
            thread.join()


class Runs(unittest.TestCase):
    def through_a_pipe(self, feed):
        """The library waits in C for what `feed` writes, which it can do only without the GIL."""
        def write():
            with open(path, "w") as pipe:
                feed(pipe)

        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        path = os.path.join(folder.name, "pipe")
        os.mkfifo(path)
        writer = threading.Thread(target=write)
        writer.start()
        self.addCleanup(writer.join)
        return match(path)

    def test_python_runs_while_c_does(self):
        self.assertEqual(self.through_a_pipe(lambda pipe: pipe.write("a b 3\n")).weight, 3)

    def test_ctrl_c_ends_a_run_that_would_never_end(self):
        released = threading.Event()

        def interrupt(_):
            os.kill(os.getpid(), signal.SIGINT)
            released.wait()

        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        try:
            self.assertRaises(KeyboardInterrupt, self.through_a_pipe, interrupt)
            join_runs()
        finally:
            released.set()

    def test_memory_is_a_size_as_on_the_command_line(self):
        edges = random_edges(1, 2000, 40000)
        self.assertEqual(match(edges, exact=True, memory="1G").weight, optimum(1))
        with self.assertRaisesRegex(MemoryError, r"at least \d+ MiB are needed for 2000 vertices"):
            match(edges, exact=True, memory=1 << 20)

    def test_progress(self):
        seen = []
        result = match(random_edges(1), exact=True, keep=2, progress=seen.append)
        self.assertGreater(result.passes, 1)
        self.assertEqual([each.passes for each in seen if each.message.startswith("pass")],
                         list(range(1, result.passes + 1)))
        self.assertTrue(any(each.phase == "reading" and each.done for each in seen))
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            match(random_edges(1), exact=True, progress=True)
        self.assertIn("gap 0%", shown.getvalue())

    def test_a_time_limit_leaves_a_pass_unfinished(self):
        edges, asked = random_edges(1), []

        def chunks():
            asked.append(0)
            yield edges
            while len(asked) > 1:
                yield edges[0][:1], edges[1][:1], [0.0]

        one = match(edges, passes=1, keep=2)
        self.assertFalse(one.optimal)
        for data, seconds in [(edges, 0), (lambda: map(tuple, chunks()), 0.3)]:
            result = match(data, time_limit=seconds, keep=2)
            self.assertEqual((result.weight, result.upper_bound), (one.weight, one.upper_bound))

    def test_a_checkpoint_is_saved_when_a_run_is_interrupted(self):
        def interrupt(progress):
            if progress.done:
                raise KeyboardInterrupt

        with tempfile.TemporaryDirectory() as folder:
            graph, saved = Path(folder, "graph.sme"), Path(folder, "run.ck")
            write_edge_file(random_edges(1, 2000, 40000), graph, block_edges=500)
            options = {"exact": True, "keep": 2, "checkpoint": saved, "buffer_size": "4K"}
            with self.assertRaises(KeyboardInterrupt):
                match(graph, read_limit="50K", progress=interrupt, **options)
            seen = []
            self.assertEqual(match(graph, progress=seen.append, **options).weight,
                             match(graph, exact=True).weight)
            self.assertIn("resuming pass 1", "".join(each.message for each in seen))
            self.assertFalse(saved.exists())
            self.assertRaisesRegex(TypeError, "write_edge_file", match, random_edges(1), **options)

    def test_what_the_callback_raises_ends_the_run(self):
        def endless():
            while True:
                yield random_edges(1)

        self.assertRaises(ZeroDivisionError, match, endless, progress=lambda _: 1 / 0)
        join_runs()

    def test_threads_and_forks_get_the_same_results(self):
        expected, beside = list(map(optimum, range(3))), []
        thread = threading.Thread(target=lambda: beside.extend(map(optimum, range(3))))
        thread.start()
        with multiprocessing.get_context("fork").Pool(2) as pool:
            self.assertEqual(pool.map(optimum, range(3)), expected)
            self.assertEqual(pool.apply(match, [(["a"], ["b"])]).sources.tolist(), ["a"])
        thread.join()
        self.assertEqual(beside, expected)


if __name__ == "__main__":
    unittest.main()
