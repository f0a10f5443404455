"""mount.prodos as a command, and as mount(8)'s helper."""
import errno
import os
import signal
import subprocess
import time
from pathlib import Path

from support import BUILD, Case, need_fuse, patch, run, unmount


class Mounting(Case):
    def setUp(self):
        need_fuse()
        super().setUp()
        self.image = self.make_image()
        os.mkdir("mnt")
        self.addCleanup(lambda: os.path.ismount("mnt") and unmount("mnt"))

    def mount_line(self):
        return next(line for line in open("/proc/mounts") if f" {self.work}/mnt " in line)

    def test_four_commands_run_a_program_from_a_disk(self):
        run("mount.prodos", "disk.po", "mnt")
        run("cp", BUILD / "examples/START.SYS", "mnt")
        self.assertIn("Wrote HELLO.TXT.", run("prodos-run", "mnt/START.SYS").stdout)
        unmount("mnt")
        run("flock", "disk.po", "true")
        file = self.sound_volume("disk.po").files["HELLO.TXT"]
        self.assertEqual(file.data, b"START.SYS wrote this through the MLI.\r")

    def test_what_mount_and_fstab_pass(self):
        run("mount.prodos", "disk.po", "mnt", "-f", "-n", "-v")
        self.assertFalse(os.path.ismount("mnt"))
        run("mount.prodos", "disk.po", "mnt", "-s", "-o",
            "rw,user,nofail,_netdev,relatime,noexec,x-systemd.automount,strange,partition=1,sync")
        self.assertRegex(self.mount_line(), f"^{self.image} .* fuse.prodos rw.*noexec")

    def test_ownership(self):
        with self.mounted(self.image, "-o", f"uid={os.getuid()},gid=34,umask=027") as mount:
            (mount / "A").touch()
            status = (mount / "A").stat()
        self.assertEqual((status.st_gid, status.st_mode & 0o777), (34, 0o640))

    def test_refusals_name_their_cause(self):
        Path("zeros.po").write_bytes(bytes(143360))
        for arguments, status, cause in [
                (["disk.po"], 1, "IMAGE DIR"), (["disk.po", "mnt", "-o", "strange"], 1, "strange"),
                (["disk.po", "mnt", "-o", "remount"], 1, "remount"),
                (["disk.po", "mnt", "-o", "umask=9"], 1, "octal"),
                (["disk.po", "mnt", "-o", "partition=2"], 32, "partition"),
                (["none.po", "mnt"], 32, "none.po: No such"),
                (["disk.po", "zeros.po"], 32, "Not a directory"),
                (["zeros.po", "mnt"], 32, "zeros.po: not a ProDOS volume")]:
            self.assertIn(cause, run("mount.prodos", *arguments, status=status).stderr)

    def test_a_comma_in_the_name_is_no_mount_option(self):
        run("mount.prodos", self.make_image("a,ro,b.po"), "mnt")
        self.assertIn("a,ro,b.po", self.mount_line())
        Path("mnt/A").touch()

    def assert_mounts_read_only(self, cause):
        before = self.image.read_bytes()
        self.assertRegex(run("mount.prodos", "disk.po", "mnt").stderr, f"(?s){cause}.*read-only")
        with self.fails_with(errno.EROFS):
            Path("mnt/A").touch()
        self.assertEqual(self.image.read_bytes(), before)

    def test_a_write_protected_image(self):
        self.image.chmod(0o444)
        self.assert_mounts_read_only("write-protected")

    def test_a_damaged_image(self):
        patch(self.image, 5 * 512 + 2, b"\3")
        self.assert_mounts_read_only("WORK: directory is cut short at block 3")

    def test_readers_share_an_image_and_a_writer_does_not(self):
        with self.mounted(self.image, "-o", "ro"), self.mounted(self.image, "-o", "ro", name="two"):
            os.mkdir("three")
            self.assertIn("in use", run("mount.prodos", "disk.po", "three", status=32).stderr)

    def test_a_terminated_driver_finishes_open_files(self):
        daemon = subprocess.Popen(["mount.prodos", "--foreground", "disk.po", "mnt"])
        while not os.path.ismount("mnt"):
            self.assertIsNone(daemon.poll())
            time.sleep(0.002)
        descriptor = os.open("mnt/A", os.O_WRONLY | os.O_CREAT)
        os.write(descriptor, b"x" * 3000)
        daemon.send_signal(signal.SIGTERM)
        self.assertEqual(daemon.wait(30), 0)
        with self.fails_with(errno.ENOTCONN):
            os.close(descriptor)
        self.assertEqual(self.sound_volume("disk.po").files["A"].data, b"x" * 3000)
