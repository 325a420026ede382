"""Real sandboxes, users, file systems, pipes and signals."""
import os
import re
import resource
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from support import BUILD, FERRIES, PROGRAM, ProgramTest, unsanitized


class Surroundings(ProgramTest):
    def setUp(self):
        super().setUp()
        self.graph = self.generate()
        self.expected = self.sm("match", self.graph).stdout

    def assert_right(self, *arguments, **options):
        report = self.report(*arguments, "-o", "out", **options)
        self.assertEqual(Path("out").read_bytes(), self.expected)
        return report

    def test_io_uring_denied_by_seccomp(self):
        for call in ("io_uring_setup", "io_uring_enter"):
            wrapper = [BUILD / "tests" / "deny_syscall", call]
            report = self.assert_right(self.graph, wrapper=wrapper, says="reading with pread")
            self.assertEqual(report["io_engine"], "pread")
            said = self.sm("match", FERRIES, FERRIES, wrapper=wrapper).said
            self.assertEqual(said.count("io_uring"), 1)
            self.sm("match", self.graph, "--io", "uring", wrapper=wrapper, status=3,
                    says="cannot use io_uring: Operation not permitted")

    def as_ordinary_user(self):
        """The options that run the program without root's exemption from limits."""
        program = shutil.copy(PROGRAM, Path.cwd())
        for path in (".", self.graph, program):
            os.chmod(path, 0o777)
        nobody = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        return {"program": program, **nobody}

    @unsanitized
    def test_no_more_threads_may_start(self):
        if tuple(map(int, re.findall(r"\d+", os.uname().release)[:2])) < (6, 11):
            self.skipTest("an older kernel may try for ever to start io_uring's thread")
        limited = {"wrapper": ["prlimit", "--nproc=1"], **self.as_ordinary_user()}
        for flags in [[], ["--no-direct"]]:
            self.assert_right(self.graph, *flags, "--threads", 2, **limited)
        self.assert_right("-", input=self.graph.read_bytes(), **limited)

    def test_an_ordinary_user_without_lockable_memory(self):
        user = self.as_ordinary_user()
        self.assert_right(self.graph, **user,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_MEMLOCK, (0, 0)))
        os.chmod("out", 0o444)
        self.sm("match", self.graph, "-o", "out", **user, status=3, says="Permission denied")

    def in_private_mount(self, options, setup="true"):
        """A wrapper that runs a command with a fresh file system at ./mount."""
        Path("mount").mkdir()
        script = f'mount {options} none mount && {setup} && exec "$@"'
        wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]
        if subprocess.run([*wrapper, "true"], capture_output=True).returncode != 0:
            self.skipTest("user namespaces are not available")
        return wrapper

    def test_a_file_system_without_direct_io(self):
        refuses = "! dd if=mount/graph.sme of=/dev/null iflag=direct bs=4096 2>/dev/null"
        wrapper = self.in_private_mount("-t ramfs", f"cp graph.sme mount && {refuses}")
        self.assertFalse(self.assert_right("mount/graph.sme", wrapper=wrapper)["direct_io"])

    def test_a_full_file_system(self):
        wrapper = self.in_private_mount("-t tmpfs -o size=64k")
        self.sm("convert", self.graph, "-o", "mount/out", wrapper=wrapper, status=3,
                says="No space left on device")

    def test_fifos_at_both_ends(self):
        os.mkfifo("in")
        os.mkfifo("through")
        with subprocess.Popen("cat graph.sme >in & cat through >copy; wait", shell=True):
            self.sm("match", "in", "-o", "through")
        self.assertEqual(Path("copy").read_bytes(), self.expected)
        self.assertTrue(Path("through").is_fifo())

    def test_dev_full(self):
        self.sm("match", self.graph, "-o", "/dev/full", status=3, says="No space left")
        done = self.sm("match", self.graph, "--report", "/dev/full", status=3, says="No space left")
        self.assertEqual(done.stdout, b"")
        with open("/dev/full", "wb") as full:
            self.sm("info", self.graph, stdout=full, status=3, says="No space left")

    def test_a_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.sm("dump", self.graph, stdout=writer, status=3, says="Broken pipe")

    def test_a_limit_on_file_size(self):
        self.sm("convert", self.graph, "-o", "out", status=3, says="File too large",
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)))
        self.assertFalse(Path("out").exists())

    def test_a_bad_line_ends_the_run_while_the_writer_lingers(self):
        with subprocess.Popen([PROGRAM, "match", "-"], stdin=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as process:
            process.stdin.write(b"1 2 3\n" * 200000 + b"1 2 x\n")
            process.stdin.flush()
            self.assertEqual(process.wait(timeout=60), 1)

    def interrupt_convert(self, number, wrapper=()):
        """Returns the names that stood in the folder just before the signal."""
        Path("out.sme").write_text("old")
        before = set(Path().iterdir())
        with subprocess.Popen([*wrapper, PROGRAM, "convert", "-q", "-", "-o", "out.sme"],
                              stdin=subprocess.PIPE, stderr=subprocess.PIPE,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                              ) as process:
            process.stdin.write(self.sm("dump", self.graph).stdout)
            process.stdin.flush()
            during = " ".join(os.listdir())
            process.send_signal(number)
            self.assertEqual(process.wait(timeout=60), -number)
            self.assertEqual(b"interrupted" in process.stderr.read(), number != signal.SIGKILL)
        self.assertEqual(set(Path().iterdir()), before)
        self.assertEqual(Path("out.sme").read_text(), "old")
        return during

    def test_signals_during_convert_leave_only_the_old_file(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            self.interrupt_convert(number)

    @unsanitized
    def test_a_signal_removes_a_temporary_file_that_needed_a_name(self):
        without_proc = self.in_private_mount("-t tmpfs", "mount --bind mount /proc")
        self.assertIn(".partial", self.interrupt_convert(signal.SIGTERM, without_proc))

    def test_a_kill_while_the_matching_is_blocked_leaves_no_report(self):
        self.generate(60000, 100000)
        with subprocess.Popen([PROGRAM, "match", "-q", self.graph, "--report", "report"],
                              stdout=subprocess.PIPE) as process:
            process.stdout.read(1)
            process.kill()
        self.assertEqual(os.listdir(), ["graph.sme"])

    def test_an_output_that_is_a_mount_point_fails_before_the_pass(self):
        Path("out").write_text("old")
        wrapper = self.in_private_mount("-t tmpfs", "mount --bind out out")
        self.sm("match", "-", "-o", "out", input=b"1 2 x\n", wrapper=wrapper, status=3,
                says="out: cannot be replaced: it is a mount point; write elsewhere, or into it")
        self.sm("-c", f"{PROGRAM} match graph.sme -o - >out", program="sh", wrapper=wrapper)
        self.assertEqual(Path("out").read_bytes(), self.expected)


class Permissions(ProgramTest):
    def setUp(self):
        super().setUp()
        Path("out").write_text("old")

    def acl(self):
        return subprocess.check_output(["getfacl", "-cn", "out"], text=True).split()

    def set_acl(self, *words):
        if not shutil.which("setfacl") or subprocess.run(["setfacl", *words]).returncode != 0:
            self.skipTest("there are no ACLs here")

    def as_another_user(self, groups=(), **options):
        if os.geteuid() != 0:
            self.skipTest("needs root")
        program = shutil.copy(PROGRAM, Path.cwd())
        return self.sm("match", "-", "-o", "out", program=program, user=65534, group=65534,
                       extra_groups=groups, **options)

    def test_an_acl_is_kept_and_none_is_inherited(self):
        self.set_acl("-m", "u:4711:rw,g::-,o::-", "out")
        self.set_acl("-d", "-m", "u:4712:rw", ".")
        for _ in range(2):
            before = self.acl()
            self.sm("match", FERRIES, "-o", "out")
            self.assertEqual(self.acl(), before)
            self.set_acl("-b", "out")

    def test_the_group_is_kept_without_the_owner_or_else_gains_nothing(self):
        os.chmod(".", 0o777)
        for groups, mode, expected in [([4711], 0o660, (4711, 0o660)), ([], 0o662, (65534, 0o622))]:
            if os.geteuid() == 0:
                os.chown("out", 0, 4711)
            os.chmod("out", mode)
            self.as_another_user(groups, input=b"1 2\n")
            self.assertEqual((os.stat("out").st_gid, os.stat("out").st_mode & 0o777), expected)

    def test_anothers_file_in_a_sticky_folder_fails_before_the_pass(self):
        os.chmod(".", 0o1777)
        os.chmod("out", 0o666)
        self.as_another_user(input=b"1 2 x\n", status=3, says="in a sticky folder")


if __name__ == "__main__":
    unittest.main()
