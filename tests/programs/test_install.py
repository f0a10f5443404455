"""The installed library and programs, used from outside the checkout."""
import os
import re
import shlex
import shutil

from support import BUILD, SOURCE, Case, run


class Installed(Case):
    def setUp(self):
        super().setUp()
        self.root = self.work / "root"
        run("meson", "install", "--no-rebuild", "-C", BUILD, "--destdir", self.root)
        self.libdir = next(self.root.rglob("libprodos.so")).parent

    def compile(self, *arguments):
        flags = run("pkg-config", "--cflags", "--libs", "libprodos", env=os.environ | {
            "PKG_CONFIG_PATH": str(self.libdir / "pkgconfig"),
            "PKG_CONFIG_SYSROOT_DIR": str(self.root),
        }).stdout
        sanitize = os.environ.get("PRODOS_SANITIZE", "none")
        extra = [] if sanitize == "none" else [f"-fsanitize={sanitize}"]
        return run("cc", "-std=c11", "-Wall", "-Werror", *extra, *arguments, *shlex.split(flags))

    def client(self, name, *arguments, **options):
        self.compile(shutil.copy(SOURCE / "examples" / f"{name}.c", "."), "-o", name)
        environment = os.environ | {"LD_LIBRARY_PATH": str(self.libdir)}
        return run(f"./{name}", *arguments, env=environment, **options).stdout

    def test_example_clients_build_with_pkg_config_and_run(self):
        image = self.make_image()
        self.client("store", image, "Note", "TXT", "0", stdin=b"one\rtwo\r")
        self.assertEqual(self.client("type", image, "NOTE"), "one\ntwo\n")
        self.assertRegex(self.client("catalog", image), r"/WORK: 1592 of 1600 .*\nTXT +8 .* Note")
        self.assertIn("CLOSE wrote blocks 7 9 6 8 2\nDESTROY wrote blocks 2 8 6\n",
                      self.client("own_device"))
        self.assemble("jsr RDKEY\njmp PRBYTE")
        self.assertEqual(self.client("test_program", "TEST.SYS", "A", "C1"), "passed\n")
        self.assertEqual(self.client("test_program", "TEST.SYS", "B", "C1", status=1), "failed\n")
        self.assertTrue((self.libdir / "libprodos.a").exists())

    def test_each_header_is_installed_and_stands_alone(self):
        for header in (SOURCE / "include/prodos").iterdir():
            (self.work / "one.c").write_text(f"#include <prodos/{header.name}>\nint one;\n")
            self.compile("-pedantic", "-fsyntax-only", "one.c")

    def test_each_program_has_help_a_version_and_a_manual(self):
        programs = list(next(self.root.rglob("bin")).iterdir())
        self.assertGreaterEqual(len(programs), 2)
        for program in programs:
            self.assertIn(f"Usage: {program.name} ", run(program, "--help").stdout)
            self.assertRegex(run(program, "--version").stdout, r"\(libprodos\) \d+\.\d+\.\d+")
            self.assertEqual(len(list(self.root.rglob(f"man?/{program.name}.?"))), 1)
        self.assertTrue(next(self.root.rglob("sbin/mkfs.prodos")).exists())


class LateLoading(Case):
    """Each optional library is shadowed by a file that cannot be loaded."""

    def setUp(self):
        super().setUp()
        commands = (BUILD / "compile_commands.json").read_text()
        self.late = re.findall(r"-D[A-Z]+_FILE=\W+([\w.]+)", commands)
        if not self.late:
            self.skipTest("this build loads no library late")
        for name in self.late:
            (self.work / name).write_text("broken")
        self.options = {"env": os.environ | {"LD_LIBRARY_PATH": str(self.work)}}

    def test_ordinary_runs_load_none(self):
        run("prodos", "ls", self.make_image(), **self.options)
        done = run("prodos-run", self.assemble("lda #$42\njmp PRBYTE"), **self.options)
        self.assertEqual((done.stdout, done.stderr), ("42", ""))

    def test_one_that_is_missing_is_named_and_nothing_is_left(self):
        image, program = self.make_image(), self.assemble("jmp PRBYTE")
        before = sorted(os.listdir())
        for start, status, command in [
                ("libzip.", 1, ["prodos", "convert", image, "new.po.zip"]),
                ("libz.", 1, ["prodos", "convert", image, "new.po.gz"]),
                ("libpng", 125, ["prodos-run", "--screenshot", "new.png", program])]:
            for name in {name for name in self.late if name.startswith(start)}:
                done = run(*command, status=status, **self.options)
                self.assertIn(f"install {name}", done.stderr)
                self.assertEqual(sorted(os.listdir()), before)
