"""Seeded random operations on a mount, mirrored on a host directory.

PRODOS_RANDOM_SEEDS=N runs more seeds than the usual three.
"""
import errno
import os
import random
from pathlib import Path

from support import Case

STEPS = 2500
NAMES = ["A", "b.txt", "Cc", "Fifteen.Chars15"] + [f"N{number}" for number in range(14)]
BOUNDARIES = [0, 1, 511, 512, 513, 1024, 131071, 131072, 131073, 262144]


def contents(top):
    return {str(path.relative_to(top)): None if path.is_dir() else path.read_bytes()
            for path in top.rglob("*")}


class Side:
    """One of the two trees. Each operation returns something to compare."""

    def __init__(self, top):
        self.top = top
        self.files = {}

    def apply(self, operation, *arguments):
        try:
            return getattr(self, operation)(*arguments)
        except OSError as error:
            return errno.errorcode[error.errno]

    def put(self, path, data):
        return (self.top / path).write_bytes(data)

    def append(self, path, data):
        with open(self.top / path, "ab") as file:
            return file.write(data)

    def get(self, path):
        with open(self.top / path, "rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
            return file.read()

    def truncate(self, path, size):
        os.truncate(self.top / path, size)

    def mkdir(self, path):
        os.mkdir(self.top / path)

    def rmdir(self, path):
        os.rmdir(self.top / path)

    def unlink(self, path):
        os.unlink(self.top / path)

    def rename(self, path, new_path):
        os.rename(self.top / path, self.top / new_path)

    def listdir(self, path):
        return sorted(os.listdir(self.top / path))

    def open(self, handle, path):
        self.close(handle)
        self.files[handle] = os.open(self.top / path, os.O_RDWR | os.O_CREAT)

    def close(self, handle):
        if handle in self.files:
            os.close(self.files.pop(handle))

    def pwrite(self, handle, offset, data):
        return os.pwrite(self.files.get(handle, -1), data, offset)

    def pread(self, handle, offset, size):
        os.posix_fadvise(self.files.get(handle, -1), 0, 0, os.POSIX_FADV_DONTNEED)
        return os.pread(self.files[handle], size, offset), os.fstat(self.files[handle]).st_size

    def ftruncate(self, handle, size):
        os.ftruncate(self.files.get(handle, -1), size)


def choose_operation(rng, mirror):
    existing = sorted(path.relative_to(mirror) for path in mirror.rglob("*"))
    directories = [Path()] + [path for path in existing if (mirror / path).is_dir()]

    def path():
        if existing and rng.random() < 0.55:
            return rng.choice(existing)
        return rng.choice(directories[:rng.choice([2, 99])]) / rng.choice(NAMES)

    def size():
        return rng.choice([rng.choice(BOUNDARIES), rng.randrange(3000), rng.randrange(400000)])

    data = rng.randbytes(size() if rng.random() < 0.2 else rng.randrange(2000))
    handle = rng.randrange(4)
    return rng.choice([
        ("put", path(), data), ("put", path(), data), ("append", path(), data), ("get", path()),
        ("truncate", path(), size()), ("mkdir", path()), ("rmdir", path()), ("unlink", path()),
        ("unlink", path()), ("rename", path(), path()), ("rename", path(), path()),
        ("listdir", path()), ("open", handle, path()), ("close", handle),
        ("pwrite", handle, size(), data), ("pwrite", handle, size(), data),
        ("pread", handle, size(), size()), ("ftruncate", handle, size()),
    ])


class Mirrored(Case):
    def assert_image_holds(self, image, mirror):
        files = self.sound_volume(image).files
        self.assertTrue({path: file.data for path, file in files.items()} ==
                        {path.upper(): data for path, data in contents(mirror).items()})

    def run_seed(self, seed):
        rng = random.Random(seed)
        image = self.make_image(f"{seed}.po", "32m")
        mirror = self.work / f"mirror{seed}"
        mirror.mkdir()
        with self.mounted(image) as mount:
            sides = Side(mount), Side(mirror)
            for step in range(1, STEPS + 1):
                operation = choose_operation(rng, mirror)
                ours, theirs = (side.apply(*operation) for side in sides)
                self.assertTrue(ours == theirs, f"step {step}: {operation[:2]}: "
                                                f"{ours!r:.60} but the host {theirs!r:.60}")
                if step % 500 == 0:
                    for side in sides:
                        for handle in list(side.files):
                            side.close(handle)
                    self.assert_image_holds(image, mirror)
        with self.mounted(image, "-o", "ro") as mount:
            self.assertTrue(contents(mount) == contents(mirror))
        self.assertGreater(len(contents(mirror)), 30)

    def test_the_mount_agrees_with_the_host(self):
        for seed in range(int(os.environ.get("PRODOS_RANDOM_SEEDS", 3))):
            with self.subTest(seed=seed):
                self.run_seed(seed)
