"""The driver is killed under several writers, or its host's disk fills up."""
import errno
import itertools
import os
import random
import subprocess
import threading
import time
from pathlib import Path

from support import Case, contents, need_fuse, noise, run

SCALE = int(os.environ.get("PRODOS_PROOF_SCALE", 1))


class Writer(threading.Thread):
    """Saves files as an editor does. `allowed` has what each name may hold after a kill."""

    def __init__(self, directory, seed):
        super().__init__()
        self.directory, self.chance = directory, random.Random(seed)
        self.tag = bytes([seed % 4 + 1])
        self.allowed, self.saves = {}, 0

    def save(self, name):
        data = self.tag * self.chance.choice([1, 600, 9000, 140000]) + b"%d" % self.saves
        (self.directory / "NEW").write_bytes(data)
        self.allowed.setdefault(name, {None}).add(data)
        os.replace(self.directory / "NEW", self.directory / name)
        self.allowed[name] = {data}
        self.saves += 1

    def run(self):
        try:
            while True:
                name = f"F{self.chance.randrange(16)}"
                if self.allowed.get(name, {None}) == {None} or self.chance.randrange(4):
                    self.save(name)
                else:
                    self.allowed[name].add(None)
                    (self.directory / name).unlink()
                    self.allowed[name] = {None}
        except OSError as error:
            self.error = error.errno


class Kill(Case):
    def start_driver(self, image, *prefix):
        need_fuse()
        Path("mnt").mkdir(exist_ok=True)
        daemon = subprocess.Popen([*prefix, "mount.prodos", "--foreground", image, "mnt"],
                                  stderr=subprocess.PIPE)
        while not os.path.ismount("mnt"):
            self.assertIsNone(daemon.poll())
            time.sleep(0.002)
        return daemon

    def stop_driver(self, daemon):
        daemon.kill()
        run(*(["fusermount3", "-uz"] if os.geteuid() else ["umount", "-l"]), "mnt")
        return daemon.communicate()[1].decode()

    def assert_kept(self, image, writers):
        files = self.files_of(image)
        for writer in writers:
            for name, allowed in writer.allowed.items():
                file = files.get(f"{writer.directory.name}/{name}")
                self.assertTrue((file and file.data) in allowed, name)
            draft = files.get(f"{writer.directory.name}/NEW")
            self.assertLessEqual(set(draft and draft.data or b""), set(writer.tag + b"0123456789"))

    def files_of(self, image):
        run("sh", "-c", 'fsck.prodos -y "$0" || test $? = 1', image)
        return self.unwrapped_volume(image).files

    def test_closed_files_outlast_a_kill(self):
        for seed, extension in zip(range(6 * SCALE), itertools.cycle(["po", "do", "2mg"])):
            image = self.make_image(f"disk.{extension}", "24000")
            daemon = self.start_driver(image)
            writers = [Writer(self.work / "mnt" / f"W{n}", 4 * seed + n) for n in range(4)]
            for writer in writers:
                writer.directory.mkdir()
                writer.start()
            while all(writer.is_alive() for writer in writers) and \
                    sum(writer.saves for writer in writers) < 20 + seed * 37 % 200:
                time.sleep(0.001)
            daemon.kill()
            for writer in writers:
                writer.join()
                self.assertIn(writer.error, (errno.ECONNABORTED, errno.ENOTCONN))
            self.stop_driver(daemon)
            self.assert_kept(image, writers)
            image.unlink()

    def test_a_full_host_disk_is_reported_and_stops_all_writing(self):
        image = self.make_image()
        self.put(image, "KEEP", noise(3000))
        daemon = self.start_driver(image, "sh", "-c",
                                   "trap '' XFSZ; ulimit -f 200; exec \"$@\"", "-")
        try:
            with self.fails_with(errno.ENOSPC):
                Path("mnt/BIG").write_bytes(noise(400000))
            before = image.read_bytes()
            with self.assertRaises(OSError):
                Path("mnt/KEEP").unlink()
            self.assertEqual(image.read_bytes(), before)
        finally:
            messages = self.stop_driver(daemon)
        self.assertIn("no space left on the host; nothing more will be written", messages)
        self.files_of(image)
        self.assertEqual(contents(image, "KEEP"), noise(3000))
