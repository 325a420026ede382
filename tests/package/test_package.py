"""The committed tree as a tarball, a clone, a subproject and a wheel, and the docs against them."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MATCHED = "Alder Bay\tFulmar Point\t64\n"
QUICK = "-Dbuildtype=plain -Dtests=disabled"
LOCAL_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
             "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_plm": "isolated",
             "OMPI_MCA_oob_tcp_if_include": "lo"}
SUBPROJECT_USER = """
project('user', 'c')
executable('example', 'example.c', dependencies: dependency('shadowmatch'))
"""
COMPLETE_IN_BASH = """
source "$PREFIX/share/bash-completion/completions/shadowmatch"
COMP_WORDS=({0}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
_shadowmatch shadowmatch "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
echo "${{COMPREPLY[@]}}"
"""
COMPLETE_IN_ZSH = """
zmodload zsh/zpty
zpty shell zsh -f
zpty -w shell "fpath=($PREFIX/share/zsh/site-functions \\$fpath); autoload compinit; compinit -uD"
zpty -w shell $'shadowmatch mat\\t--refi\\t--algorithm l\\t\\001print -r -- GOT\\\\: '
zpty -r shell line '*GOT: *'$'\\n'
print -r -- $line
"""


def shell(script, folder, program="bash"):
    done = subprocess.run([program, "-ec", script], cwd=folder, capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=900)
    if done.returncode != 0:
        raise AssertionError(f"{script}\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}")
    return done.stdout


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.scratch = Path(scratch.name)
        cls.clone, cls.prefix = cls.scratch / "clone", cls.scratch / "prefix"
        shell(f"git clone -q '{ROOT.as_uri()}' clone", cls.scratch)
        shell(f"meson setup build {QUICK} -Dman=enabled --prefix {cls.prefix} --libdir lib\n"
              "meson install -C build", cls.clone)
        pip = "venv/bin/python -m pip -q --no-cache-dir --disable-pip-version-check"
        shell("python3 -m venv --without-pip --system-site-packages venv\n"
              f"{pip} wheel --no-index --no-build-isolation --no-deps -w wheels "
              f"--config-settings setup-args=-Doptimization=0 git+{ROOT.as_uri()}\n"
              f"{pip} install --no-index wheels/*.whl", cls.scratch)
        os.environ.update(PREFIX=str(cls.prefix),
                          PATH=f"{cls.prefix}/bin:{cls.scratch}/venv/bin:{os.environ['PATH']}",
                          PKG_CONFIG_PATH=f"{cls.prefix}/lib/pkgconfig", TERM="xterm",
                          LD_LIBRARY_PATH=f"{cls.prefix}/lib", **LOCAL_MPI)

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=self.scratch))
        shutil.copy(self.clone / "fixtures" / "ferries.csv", self.folder / "edges.csv")
        shutil.copy(self.clone / "docs" / "example.c", self.folder)
        (self.folder / "fixtures").symlink_to(self.clone / "fixtures")

    def test_the_installed_program_matches_a_file(self):
        self.assertIn(MATCHED, shell("$PREFIX/bin/shadowmatch match edges.csv", self.folder))

    def test_the_wheel_has_the_typed_package_and_the_program(self):
        said = shell("unset LD_LIBRARY_PATH; python3 -c 'import shadowmatch as s; print(s.__path__"
                     "[0]); print(s.match(\"edges.csv\").weight)'", self.folder).split()
        self.assertEqual(said[1], "331.0")
        self.assertTrue(Path(said[0]).is_relative_to(self.scratch / "venv"))
        self.assertEqual({path.name for path in Path(said[0]).glob("*py*") if path.is_file()},
                         {"libshadowmatch-python.so",
                          *(path.name for path in self.clone.glob("src/python/*/*py*"))})
        self.assertIn(MATCHED, shell("../venv/bin/shadowmatch match edges.csv", self.folder))

    def test_the_quickstart(self):
        script = self.clone / "tools" / "quickstart"
        self.assertIn(MATCHED, shell(f"{script} --refine", self.folder))
        shell(f"echo 'a b -2' >mine; {script} mine --abs -k 2 -o out", self.folder)
        self.assertEqual((self.folder / "out").read_text(), "a\tb\t2\n")
        shell(f"{script} mine --minimize --bipartite --capacity 2 -o out", self.folder)
        self.assertEqual((self.folder / "out").read_text(), "a\tb\t-2\n")
        for goal in ("--exact --certificate proof", "--gap 1% --passes=2 --scratch ."):
            self.assertIn("pass 1 ", shell(f"{script} {goal} 2>&1", self.folder))

    def test_a_dist_tarball_builds_installs_and_matches(self):
        shell("meson dist -C build --no-tests", self.clone)
        said = shell(f"tar -xf {self.clone}/build/meson-dist/*.tar.xz\n"
                     f"meson setup build shadowmatch-* {QUICK} --prefix $PWD/usr\n"
                     "meson install -C build; usr/bin/shadowmatch match edges.csv", self.folder)
        self.assertIn(MATCHED, said)

    def test_as_a_subproject(self):
        (self.folder / "meson.build").write_text(SUBPROJECT_USER)
        said = shell(f"git clone -q {self.clone} subprojects/shadowmatch\n"
                     "unset PKG_CONFIG_PATH LD_LIBRARY_PATH\n"
                     "meson setup build -Dbuildtype=plain --force-fallback-for=shadowmatch\n"
                     "ninja -C build example; build/example edges.csv", self.folder)
        self.assertIn("weight 331", said)

    def test_the_library_exports_its_headers_and_nothing_else(self):
        library = self.prefix / "lib" / "libshadowmatch.so"
        exported = set(re.findall(r" [^A] (\w+)", shell(f"nm -D --defined-only {library}", ROOT)))
        headers = "".join(path.read_text() for path in self.prefix.glob("include/shadowmatch/*"))
        self.assertEqual(exported, set(re.findall(r"^SM_API [^(]*\b(sm_\w+)\(", headers, re.M)))
        self.assertIn("[libshadowmatch.so.1]", shell(f"readelf -d {library}", ROOT))

    def test_the_example_in_c_and_cxx(self):
        for compiler in ("gcc -std=c11", "g++ -std=c++11 -x c++"):
            said = shell(f"{compiler} -Wall -Wextra -Wpedantic -Werror example.c "
                         "$(pkg-config --cflags --libs shadowmatch); ./a.out", self.folder)
            self.assertEqual(said, "weight 6, optimum at most 6\n")

    def test_completion(self):
        for typed, expected in [("shadowmatch ge", "generate"), ("sm match --refi", "--refine"),
                                ("sm match --io p", "pread")]:
            self.assertEqual(shell(COMPLETE_IN_BASH.format(typed), ROOT).strip(), expected)
        self.assertIn("GOT: shadowmatch match --refine --algorithm local-ratio",
                      shell(COMPLETE_IN_ZSH, ROOT, "zsh"))

    def test_the_man_page_has_every_option(self):
        manual = (self.prefix / "share/man/man1/shadowmatch.1").read_text().replace("\\-", "-")
        for command in re.findall(r"^  (\w+)  ", shell("shadowmatch --help", ROOT), re.M):
            for option in re.findall(r"--[a-z-]+", shell(f"shadowmatch {command} --help", ROOT)):
                self.assertIn(option, manual)

    def test_the_commands_of_the_docs(self):
        """Blocks marked sh or python run, page by page, with edges.csv and fixtures at hand."""
        blocks = 0
        for page in [self.clone / "README.md", *sorted(self.clone.glob("docs/*.md"))]:
            self.setUp()
            text = page.read_text()
            for kind, code in re.findall(r"^```(sh|python)\n(.*?)^```", text, re.M | re.S):
                (self.folder / "block").write_text(code)
                shell("bash -eo pipefail block" if kind == "sh" else "python3 block", self.folder)
                blocks += 1
            for target in re.findall(r"\]\(([^)#]+)", text):
                self.assertTrue((page.parent / target).exists(), f"{page.name} links {target}")
        self.assertGreater(blocks, 8)


if __name__ == "__main__":
    unittest.main()
