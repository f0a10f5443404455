"""What the tests of the programs share. Run as a script, it runs one module of them."""
import contextlib
import functools
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
SOURCE = TESTS.parent
BUILD = Path(os.environ.get("PRODOS_BUILD", SOURCE / "build"))
SKIPPED = 77

sys.path.insert(0, str(TESTS))
import reference_reader  # noqa: E402

os.environ["PATH"] = f"{BUILD}{os.pathsep}{os.environ['PATH']}"
os.environ["LC_ALL"] = "C"
os.environ.pop("SOURCE_DATE_EPOCH", None)
os.umask(0o022)

# What assembly snippets can take for granted.
PRELUDE = """
.setcpu "65C02"
COUT = $FDED
PRBYTE = $FDDA
RDKEY = $FD0C
.macro mli call, list
    jsr $BF00
    .byte call
    .addr list
.endmacro
"""


def run(*command, status=0, stdin=b"", **options):
    """Run a command, check its exit status, and give its output as text."""
    done = subprocess.run([str(word) for word in command], input=stdin,
                          capture_output=True, timeout=300, **options)
    done.stdout, done.stderr = done.stdout.decode("latin-1"), done.stderr.decode("latin-1")
    assert done.returncode == status, \
        f"{command} exited with {done.returncode}, not {status}:\n{done.stdout}{done.stderr}"
    return done


def prodos(*arguments, **options):
    return run("prodos", *arguments, **options)


def refusal(*arguments):
    return prodos(*arguments, status=1).stderr


def info(image, *options):
    return json.loads(prodos("info", "--json", image, *options).stdout)


def contents(image, path, *options):
    return prodos("cat", image, path, *options).stdout.encode("latin-1")


def noise(size, seed=1):
    return random.Random(seed).randbytes(size)


def unmount(directory):
    run(*(["fusermount3", "-u"] if os.geteuid() else ["umount"]), directory)


@functools.cache
def why_no_fuse():
    """Asks the system and not the driver, so that a broken driver fails its tests."""
    if not (BUILD / "mount.prodos").exists():
        return "mount.prodos is not built"
    if not os.access("/dev/fuse", os.R_OK | os.W_OK):
        return "/dev/fuse cannot be used here"
    if os.geteuid():
        return "" if shutil.which("fusermount3") else "there is no fusermount3"
    capabilities = Path("/proc/self/status").read_text().split("CapEff:")[1].split()[0]
    return "" if int(capabilities, 16) >> 21 & 1 else "root may not mount here"


def need_fuse():
    if why_no_fuse():
        raise unittest.SkipTest(why_no_fuse())


def attribute(path, name):
    return os.getxattr(path, f"user.prodos.{name}").decode()


def set_attributes(path, **values):
    for name, value in values.items():
        os.setxattr(path, f"user.prodos.{name}", value.encode())


def patch(image, offset, data):
    with open(image, "r+b") as file:
        file.seek(offset)
        file.write(data)


class Case(unittest.TestCase):
    """Each test runs in a new, empty directory."""

    def setUp(self):
        self.work = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.enterContext(contextlib.chdir(self.work))

    def make_image(self, name="disk.po", size="800k"):
        run("mkfs.prodos", "-n", "WORK", name, size)
        return self.work / name

    def sound_volume(self, image):
        volume = reference_reader.Volume(Path(image).read_bytes())
        self.assertEqual(volume.problems, [])
        return volume

    def unwrapped_volume(self, image, *options):
        prodos("convert", "--force", image, "unwrapped.po", *options)
        return self.sound_volume("unwrapped.po")

    def put(self, image, name, data, *options):
        Path(name).write_bytes(data)
        prodos("put", image, name, *options)
        Path(name).unlink()

    def raw_volume(self, size="140k", name="WORK", **files):
        run("mkfs.prodos", "--force", "-n", name, "raw.po", size)
        for file_name, data in files.items():
            self.put("raw.po", file_name, data)
        return Path("raw.po").read_bytes()

    def assemble(self, source, name="TEST.SYS", address=0x2000):
        Path("source.s").write_text(PRELUDE + source + "\n")
        run("cl65", "-t", "none", "--start-addr", address, "-o", name, "source.s")
        return self.work / name

    @contextlib.contextmanager
    def mounted(self, image, *options, name="mnt"):
        """In the foreground, so that a crash or a sanitizer's report fails the test."""
        need_fuse()
        directory = self.work / name
        directory.mkdir(exist_ok=True)
        daemon = subprocess.Popen(["mount.prodos", "--foreground", image, directory, *options])
        while not os.path.ismount(directory):
            self.assertIsNone(daemon.poll(), "the driver ended without mounting")
            time.sleep(0.002)
        try:
            yield directory
        except BaseException:
            daemon.terminate()
            daemon.wait()
            raise
        unmount(directory)
        self.assertEqual(daemon.wait(30), 0)

    @contextlib.contextmanager
    def fails_with(self, code):
        with self.assertRaises(OSError) as caught:
            yield
        self.assertEqual(os.strerror(caught.exception.errno), os.strerror(code))


class InstalledCase(Case):
    """Each test has an installation under self.root, which self.environment leads to."""

    def setUp(self):
        super().setUp()
        self.root = self.work / "root"
        run("meson", "install", "--no-rebuild", "-C", BUILD, "--destdir", self.root)
        self.libdir = next(self.root.rglob("libprodos.so")).parent
        package = self.libdir / "pkgconfig/libprodos.pc"
        package.write_text(package.read_text().replace("prefix=", f"prefix={self.root}", 1))
        self.environment = os.environ | {
            "PATH": f"{next(self.root.rglob('bin'))}{os.pathsep}{os.environ['PATH']}",
            "LD_LIBRARY_PATH": str(self.libdir),
            "PKG_CONFIG_PATH": str(package.parent),
        }


class MountCase(Case):
    """Each test has a new volume mounted at self.mnt, and must leave it sound."""

    size = "800k"

    def setUp(self):
        super().setUp()
        self.image = self.make_image(size=self.size)
        self.addCleanup(self.on_disk)
        self.mnt = self.enterContext(self.mounted(self.image))

    def on_disk(self):
        return self.sound_volume(self.image).files

    def listing(self):
        return sorted(os.listdir(self.mnt))


def main():
    result = unittest.main(sys.argv[1], argv=sys.argv[:1] + sys.argv[2:], exit=False).result
    failed = len({getattr(test, "test_case", test).id()
                  for test, _ in result.failures + result.errors})
    skipped = len(result.skipped)
    for _, reason in result.skipped:
        print(f"skipped: {reason}")
    print(f"{result.testsRun - failed - skipped} passed, {failed} failed, {skipped} skipped")
    if failed or not result.testsRun:
        return 1
    return SKIPPED if skipped == result.testsRun else 0


if __name__ == "__main__":
    sys.exit(main())
