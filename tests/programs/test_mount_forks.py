"""Resource forks, as AppleDouble companions."""
import errno
import os
import struct
from pathlib import Path

from support import MountCase, attribute, run, set_attributes

FINDER_INFO = b"TEXTpdos".ljust(32, b"\1")
RESOURCE = bytes(range(1, 256)) * 600


def apple_double(resource):
    header = struct.pack(">II16xH6I", 0x51607, 0x20000, 2, 9, 50, 32, 2, 82, len(resource))
    return header + FINDER_INFO + resource


class Forks(MountCase):
    def make_forked(self, directory):
        directory.mkdir(exist_ok=True)
        (directory / "Doc").write_text("data")
        (directory / "._Doc").write_bytes(apple_double(RESOURCE))
        set_attributes(directory / "Doc", file_type="50")
        os.utime(directory / "Doc", (0, 524149500))

    def assert_forked(self, path, data="data"):
        file = self.on_disk()[path.upper()]
        self.assertEqual((file.data.decode(), file.resource), (data, RESOURCE))
        path = self.mnt / path
        self.assertEqual(path.with_name("._" + path.name).read_bytes(), apple_double(RESOURCE))

    def test_a_companion_adds_a_fork_and_its_removal_drops_it(self):
        self.make_forked(self.mnt)
        self.assert_forked("Doc")
        self.assertEqual(self.listing(), ["._Doc", "Doc"])
        (self.mnt / "._Doc").unlink()
        self.assertEqual((self.on_disk()["DOC"].data, self.on_disk()["DOC"].resource),
                         (b"data", None))

    def test_a_companion_may_come_first(self):
        (self.mnt / "._doc").write_bytes(apple_double(RESOURCE))
        self.assertEqual(self.listing(), ["._doc"])
        with open(self.mnt / "Doc", "x") as file:
            file.write("data")
        self.assertEqual(self.listing(), ["._Doc", "Doc"])
        self.assert_forked("Doc")

    def test_a_companion_that_came_alone_goes_without_trace(self):
        (self.mnt / "._Doc").write_bytes(apple_double(b"x"))
        (self.mnt / "._Doc").unlink()
        self.assertEqual(self.on_disk(), {})

    def test_forks_survive_a_trip_through_the_host(self):
        self.make_forked(self.mnt / "A")
        run("cp", "-a", self.mnt / "A", "host")
        run("tar", "--xattrs", "-cf", "host.tar", "host")
        for command in (["cp", "-a", "host"], ["rsync", "-aX", "host"],
                        ["tar", "--xattrs", "-xf", "host.tar", "-C"]):
            with self.subTest(command[0]):
                run(*command, self.mnt)
                self.assert_forked("host/Doc")
                self.assertEqual(attribute(self.mnt / "host/Doc", "file_type"), "50")
                self.assertEqual((self.mnt / "host/Doc").stat().st_mtime, 524149500)
                run("rm", "-r", self.mnt / "host")

    def test_a_locked_file_is_copied_with_its_fork_in_either_order(self):
        self.make_forked(Path("host"))
        for path in Path("host").iterdir():
            path.chmod(0o444)
        for name, files in ("A", ["Doc", "._Doc"]), ("B", ["._Doc", "Doc"]):
            (self.mnt / name).mkdir()
            run("cp", "-a", *files, self.mnt / name, cwd="host")
            self.assert_forked(f"{name}/Doc")
            with self.fails_with(errno.EACCES):
                (self.mnt / name / "._Doc").unlink()

    def test_the_fork_stays_through_edits_and_moves(self):
        self.make_forked(self.mnt)
        run("sed", "-i", "s/data/edited/", self.mnt / "Doc")
        (self.mnt / "D").mkdir()
        run("mv", self.mnt / "._Doc", self.mnt / "Doc", self.mnt / "D")
        os.rename(self.mnt / "D/Doc", self.mnt / "New")
        self.assert_forked("New", "edited")
        self.assertEqual(sorted(self.on_disk()), ["D", "NEW"])

    def test_a_bad_or_oversized_companion_changes_nothing(self):
        self.make_forked(self.mnt)
        for content, code in [(b"not AppleDouble", errno.EINVAL),
                              (apple_double(RESOURCE)[:-1], errno.EINVAL),
                              (apple_double(RESOURCE * 6), errno.ENOSPC)]:
            with self.fails_with(code):
                (self.mnt / "._Doc").write_bytes(content)
            self.assertEqual(self.on_disk()["DOC"].resource, RESOURCE)
