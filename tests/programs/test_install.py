"""The installed library and programs, used from outside the checkout."""
import os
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
