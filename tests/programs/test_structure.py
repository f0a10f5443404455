"""Rules about the source tree and the library's symbols."""
import re

from support import BUILD, SOURCE, Case, run

LAYERS = ["base", "device", "image", "volume", "check", "text", "host", "view", "transfer", "mli",
          "cpu", "apple2", "p8", "basic", "p16", "machine"]
FORBIDDEN = {"printf", "fprintf", "puts", "fputs", "perror", "exit", "_exit", "abort",
             "signal", "sigaction", "__assert_fail"}
SYSTEM_CALLS = {"open", "openat", "pread", "pwrite", "stat", "fstat", "fstatat", "unlink",
                "rename", "ioctl", "getenv", "time", "realpath", "fsync", "close", "dup"}


def includes(path):
    return re.findall(r'^#include "(.*)"', path.read_text(), re.M)


def sources(*folders):
    return [path for folder in folders for path in (SOURCE / folder).rglob("*.[ch]")]


def symbols(*options):
    """(object file, symbol, kind) for the static library."""
    lines = run("nm", "-A", "-P", *options, BUILD / "lib/libprodos-internal.a").stdout.splitlines()
    return [re.match(r".*[\[/](.*)\]: (\S+) (\S)", line).groups() for line in lines]


class Structure(Case):
    def test_a_layer_includes_only_those_below_it(self):
        for path in sources("lib"):
            allowed = LAYERS[:LAYERS.index(path.parent.name) + 1]
            for header in includes(path):
                self.assertIn(header.split("/")[0], allowed, path)

    def test_front_ends_use_only_public_headers(self):
        for path in sources("fuse", "tools", "examples"):
            for header in includes(path):
                self.assertNotIn(header.split("/")[0], LAYERS + [".."], path)

    def test_exactly_the_public_functions_are_exported(self):
        headers = "".join(path.read_text() for path in sources("include"))
        declared = set(re.findall(r"^PRODOS_API[^;(]*?(prodos_\w+)\(", headers, re.M))
        lines = run("nm", "-DP", "--defined-only", BUILD / "lib/libprodos.so").stdout.splitlines()
        self.assertEqual({line.split("@")[0] for line in lines if " T " in line}, declared)
        lines = run("nm", "-gP", "--defined-only", BUILD / "lib/libprodos.a").stdout.splitlines()
        self.assertEqual({line.split()[0] for line in lines[1:]}, declared)

    def test_the_library_neither_prints_nor_exits(self):
        self.assertEqual({name for _, name, _ in symbols("-u")} & FORBIDDEN, set())

    def test_only_devices_and_host_code_call_the_system(self):
        callers = {source for source, name, _ in symbols("-u")
                   if name.removesuffix("64") in SYSTEM_CALLS}
        self.assertIn("device_stream.c.o", callers)
        for source in callers:
            self.assertRegex(source, r"^(device_|host_|transfer_|mli_host_)")

    def test_the_library_has_no_mutable_globals(self):
        table = run("objdump", "-t", BUILD / "lib/libprodos-internal.a").stdout
        objects = re.findall(r" O (\S+)\s+\w+ (?:\.hidden )?(\S+)", table)
        self.assertGreater(len(objects), 10)
        self.assertEqual([name for section, name in objects
                          if not section.startswith((".rodata", ".data.rel.ro"))
                          and not name.startswith("__gcov")], [])
