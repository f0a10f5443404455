"""File operations through a real mount."""
import errno
import fcntl
import mmap
import os
import stat
import struct
import time

from support import MountCase, attribute, run, set_attributes

READ_BLOCK_IOCTL = 3 << 30 | 516 << 16 | ord("P") << 8 | 0x80


class Files(MountCase):
    def test_the_image_is_complete_when_close_returns(self):
        with open(self.mnt / "OTHER", "wb", buffering=0) as still_open:
            still_open.write(b"o" * 5000)
            (self.mnt / "A").write_bytes(b"a" * 200000)
            self.assertEqual(self.on_disk()["A"].data, b"a" * 200000)
        self.assertEqual(os.stat(self.mnt / "A").st_blocks, 394)
        self.assertEqual(os.statvfs(self.mnt).f_bfree, 1593 - 394 - 11)

    def test_no_spelling_of_a_name_outlives_it(self):
        (self.mnt / "Foo").write_text("first")
        self.assertEqual((self.mnt / "FOO").read_text(), "first")
        self.assertFalse((self.mnt / "BAR").exists())
        os.rename(self.mnt / "foo", self.mnt / "bar")
        (self.mnt / "FOO").write_text("second")
        self.assertEqual((self.mnt / "BAR").read_text(), "first")
        self.assertEqual(self.listing(), ["FOO", "bar"])

    def test_no_spelling_of_a_directory_outlives_it(self):
        (self.mnt / "Foo").mkdir()
        (self.mnt / "FOO/A").touch()
        os.rename(self.mnt / "foo", self.mnt / "bar")
        self.assertFalse((self.mnt / "FOO").exists() or (self.mnt / "Foo").exists())
        (self.mnt / "FOO").mkdir()
        self.assertEqual((os.listdir(self.mnt / "Foo"), os.listdir(self.mnt / "BAR")), ([], ["A"]))
        os.rename(self.mnt / "Bar", self.mnt / "fOO")
        self.assertEqual(os.listdir(self.mnt / "Foo"), ["A"])
        (self.mnt / "FOO/A").unlink()
        (self.mnt / "foo").rmdir()
        self.assertFalse(any((self.mnt / name).exists() for name in ["FOO", "fOO", "BAR", "bar"]))

    def test_illegal_names_are_refused_and_never_shortened(self):
        (self.mnt / "A").touch()
        for name, code in [("SIXTEEN.CHARS.16", errno.ENAMETOOLONG), ("1ST", errno.EINVAL),
                           ("a_b", errno.EINVAL), ("a b", errno.EINVAL), (".git", errno.EINVAL),
                           ("caf\u00e9", errno.EINVAL), ("._1", errno.EINVAL)]:
            for make in os.mknod, os.mkdir, lambda path: open(path, "w"):
                with self.subTest(name), self.fails_with(code):
                    make(self.mnt / name)
            with self.assertRaises(OSError):
                os.rename(self.mnt / "A", self.mnt / name)
        with self.fails_with(errno.EINVAL):
            os.mkdir(self.mnt / ".A.aB3dE9")
        with self.fails_with(errno.EPERM):
            os.symlink("A", self.mnt / "LINK")
        self.assertEqual(self.listing(), ["A"])

    def test_a_file_deleted_or_replaced_while_open_lives_on(self):
        for get_rid in os.unlink, lambda path: os.rename(self.mnt / "B", path):
            (self.mnt / "B").write_text("b")
            with open(self.mnt / "A", "w+b", buffering=0) as file:
                file.write(b"x" * 5000)
                get_rid(self.mnt / "A")
                file.write(b"y" * 200000)
                (self.mnt / "C").write_bytes(b"c" * 9000)
                self.on_disk()
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
                self.assertEqual(os.pread(file.fileno(), 300000, 0), b"x" * 5000 + b"y" * 200000)
                self.assertEqual(os.fstat(file.fileno()).st_nlink, 0)
        self.assertEqual(self.listing(), ["A", "C"])

    def test_inode_numbers_follow_a_move(self):
        (self.mnt / "D").mkdir()
        (self.mnt / "A").touch()
        number = os.stat(self.mnt / "A").st_ino
        os.rename(self.mnt / "A", self.mnt / "D/B")
        self.assertEqual([entry.inode() for entry in os.scandir(self.mnt / "D")], [number])
        with self.fails_with(errno.ENOTEMPTY):
            os.rmdir(self.mnt / "D")

    def test_holes(self):
        with open(self.mnt / "A", "wb") as file:
            file.seek(10_000_000)
            file.write(b"end")
            file.flush()
            self.assertEqual(os.lseek(file.fileno(), 0, os.SEEK_HOLE), 512)
            self.assertEqual(os.lseek(file.fileno(), 512, os.SEEK_DATA), 9_999_872)
            with self.fails_with(errno.EFBIG):
                file.truncate(1 << 24)
            with self.fails_with(errno.EFBIG):
                os.pwrite(file.fileno(), b"x", 1 << 32)
        run("cp", self.mnt / "A", self.mnt / "B")
        self.assertEqual(self.on_disk()["B"].data, bytes(10_000_000) + b"end")

    def test_mapped_writes_after_close_reach_the_image(self):
        (self.mnt / "A").write_bytes(bytes(10000))
        with open(self.mnt / "A", "r+b") as file:
            mapping = mmap.mmap(file.fileno(), 0)
        with mapping:
            mapping[5000:5004] = b"here"
            mapping.flush()
            self.assertEqual(self.on_disk()["A"].data[5000:5004], b"here")

    def test_a_full_volume_fails_the_write_itself(self):
        with open(self.mnt / "A", "wb", buffering=0) as file, self.fails_with(errno.ENOSPC):
            while True:
                file.write(b"x" * 4096)
        self.assertEqual(os.statvfs(self.mnt).f_bfree, 0)

    def test_a_full_root_is_not_called_a_full_disk(self):
        for number in range(51):
            (self.mnt / f"F{number}").touch()
        with self.fails_with(errno.EMLINK):
            (self.mnt / "MORE").touch()

    def test_the_root_reads_raw_blocks(self):
        root = os.open(self.mnt, os.O_RDONLY)
        self.addCleanup(os.close, root)
        reply = fcntl.ioctl(root, READ_BLOCK_IOCTL, struct.pack("I512x", 2))
        self.assertEqual(reply[4:], self.image.read_bytes()[1024:1536])
        with self.fails_with(errno.EIO):
            fcntl.ioctl(root, READ_BLOCK_IOCTL, struct.pack("I512x", 1600))


class Metadata(MountCase):
    def test_the_name_gives_a_new_file_its_type(self):
        for name, wanted in [("A", "06 0000"), ("a.system", "FF 2000"), ("B.SYS", "FF 2000"),
                             ("c.txt", "04 0000")]:
            path = self.mnt / name
            path.touch()
            self.assertEqual(f"{attribute(path, 'file_type')} {attribute(path, 'aux_type')}",
                             wanted)

    def test_attributes_are_set_checked_and_reset(self):
        path = self.mnt / "A.TXT"
        path.touch()
        set_attributes(path, file_type="fc", aux_type="801", access="C7",
                       created="1986-08-11T13:05\n")
        self.assertEqual([os.getxattr(path, name) for name in os.listxattr(path)],
                         [b"FC", b"0801", b"C7", b"1986-08-11T13:05"])
        self.assertEqual(self.on_disk()["A.TXT"].entry[0x18:0x21].hex(), "0bad050d2400c70108")
        for bad in {"file_type": "100"}, {"aux_type": ""}, {"created": "2040-01-01T00:00"}:
            with self.fails_with(errno.EINVAL):
                set_attributes(path, **bad)
        with self.fails_with(errno.ENOTSUP):
            os.setxattr(path, "user.other", b"x")
        os.removexattr(path, "user.prodos.file_type")
        self.assertEqual(attribute(path, "file_type"), "04")

    def test_the_root_has_an_unlisted_volume_name(self):
        self.assertNotIn("user.prodos.volume_name", os.listxattr(self.mnt))
        set_attributes(self.mnt, volume_name="Games")
        self.assertEqual(attribute(self.mnt, "volume_name"), "Games")
        self.assertEqual(self.sound_volume(self.image).name, "GAMES")

    def test_chmod_locks(self):
        path = self.mnt / "A"
        path.write_text("keep")
        os.chmod(path, 0o444)
        self.assertEqual(attribute(path, "access"), "21")
        self.assertEqual(stat.S_IMODE(path.stat().st_mode), 0o444)
        for change in path.unlink, lambda: path.write_text(""), lambda: path.rename(self.mnt / "B"):
            with self.fails_with(errno.EACCES):
                change()
        os.chmod(path, 0o600)
        self.assertEqual(attribute(path, "access"), "E3")
        self.assertEqual(path.read_text(), "keep")

    def test_a_time_set_before_close_outlasts_it(self):
        with open(self.mnt / "A", "wb", buffering=0) as file:
            file.write(b"x")
            os.utime(file.fileno(), (0, 524149530))
        self.assertEqual(os.stat(self.mnt / "A").st_mtime, 524149500)
        (self.mnt / "A").write_text("again")
        self.assertAlmostEqual(os.stat(self.mnt / "A").st_mtime, time.time(), delta=120)


class BigDirectory(MountCase):
    size = "32m"

    def test_ten_thousand_files(self):
        (self.mnt / "D").mkdir()
        names = [f"F{number}" for number in range(10000)]
        for name in names:
            os.mknod(self.mnt / "D" / name)
        self.assertEqual(os.listdir(self.mnt / "D"), names)
        self.assertEqual(len(self.on_disk()), 10001)
        run("rm", "-r", self.mnt / "D")
        self.assertEqual(os.statvfs(self.mnt).f_bfree, 65513)
