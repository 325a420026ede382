"""What reaches a terminal of 80 columns."""
import contextlib
import fcntl
import os
import pty
import re
import struct
import subprocess
import termios
import unittest
from pathlib import Path

from support import FERRIES, PROGRAM, ProgramTest


class Terminal(ProgramTest):
    def on_terminal(self, *arguments, status=0, stop_at=None, **environment):
        """All that is shown. With stop_at, the program is ended once that has been."""
        screen, line = pty.openpty()
        self.addCleanup(os.close, screen)
        fcntl.ioctl(line, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
        shown = b""
        with subprocess.Popen([PROGRAM, *arguments], stdin=line, stdout=line, stderr=line,
                              env=environment) as process:
            os.close(line)
            with contextlib.suppress(OSError):
                while chunk := os.read(screen, 4096):
                    shown += chunk
                    if stop_at and stop_at in shown:
                        process.kill()
        self.assertEqual(process.returncode, -9 if stop_at else status, shown)
        return shown.decode()

    def test_binary_is_never_written(self):
        for path in ("-", "/dev/stdout"):
            shown = self.on_terminal("convert", FERRIES, "-o", path, status=2)
            self.assertIn("not written to a terminal", shown)

    def test_labels_and_names_cannot_drive_the_terminal(self):
        name = b"a\x1b]0;title\x07\xff.txt"
        Path(os.fsdecode(name)).write_bytes(b"\x1b[2Jx y\xc2\x9b 1\n")
        shown = self.on_terminal("match", name)
        self.assertIn("\\x1B[2Jx\ty\\xC2\\x9B\t1", shown)
        self.assertNotIn("\x1b", shown)
        self.assertEqual(self.sm("match", name).stdout, b"\x1b[2Jx\ty\xc2\x9b\t1\n")

    def test_no_color_holds(self):
        self.assertIn("\x1b[1;31m", self.on_terminal("match", "absent", status=3))
        self.assertNotIn("\x1b", self.on_terminal("match", "absent", status=3, NO_COLOR="1"))

    def test_a_long_run_shows_a_bar_with_rate_and_time_left(self):
        shown = self.on_terminal("generate", "--vertices", "1M", "--edges", "2G", "-o",
                                 "/dev/null", stop_at=b"left")
        self.assertRegex(shown, r"\rgenerating \[[#-]{24}\] +\d+% +[\d.]+ . edges/s .* left")

    def test_the_bench_table_fits_and_has_bars(self):
        shown = self.on_terminal("bench", "-q", self.generate(), "--seconds", "1", NO_COLOR="1")
        self.assertRegex(shown, r"\nmatch +\w+ .*% #+\r")
        self.assertLessEqual(max(map(len, re.split("[\r\n]", shown))), 80)


if __name__ == "__main__":
    unittest.main()
