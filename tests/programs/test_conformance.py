"""What was recorded from the real kernel, Applesoft and BASIC.SYSTEM."""
import re
import sys
from pathlib import Path

from support import TESTS, Case, run

KIT = TESTS / "mli-conformance"
# The scripts that ask nothing about blocks, which a host directory does not have.
HOST_SCRIPTS = ["02", "03", "04", "05", "06", "07", "08", "10", "12", "13", "19", "20", "22", "23"]


def for_host(script):
    """The statements that mean the same with no disk, and their results less any times."""
    return [line for line in script.read_text().splitlines()
            if not re.match(r"#|$|volume|image|read_block|peek 58", line)]


def comparable(result):
    if "storage=0F" in result:
        return result.split()[0]
    return re.sub(r" (blocks|storage|[mc]date|[mc]time)=\w+", "", result)


class Conformance(Case):
    def test_results_and_images_are_the_kernels(self):
        output = run(sys.executable, KIT / "mli-conform", "--runner", "prodos-run").stdout
        self.assertEqual(output.splitlines()[-1], "39 passed, 0 failed")

    def test_transcripts_and_files_are_basics(self):
        kit = TESTS / "basic-conformance"
        output = run(sys.executable, kit / "basic-conform", kit / "cases", kit / "bench").stdout
        self.assertEqual(output, "97 passed, 0 failed\n")

    def check_directory(self, number, directory):
        lines = for_host(next((KIT / "scripts").glob(f"{number}-*.mli")))
        # The kit leaves the program that it assembles, even when its runner fails.
        Path("host.mli").write_text("\n".join(lines))
        run(sys.executable, KIT / "mli-conform", "--runner", "false", "--keep", ".", "host.mli",
            status=1)
        output = run("prodos-run", "--no-clock", "--dir", f"T={directory}", "host/host/TEST.SYS")
        expected = [line.split("=> ")[1] for line in lines if "=>" in line]
        self.assertEqual(list(map(comparable, output.stdout.splitlines())),
                         list(map(comparable, expected)))

    def test_a_host_directory_gives_the_same_results(self):
        for number in HOST_SCRIPTS:
            with self.subTest(number):
                Path(number).mkdir()
                self.check_directory(number, number)

    def test_a_mount_gives_the_same_results(self):
        with self.mounted(self.make_image()) as mount:
            # Unlike the kernel, a mount shows a write's backup bit before it is flushed.
            for number in sorted(set(HOST_SCRIPTS) - {"13"}):
                with self.subTest(number):
                    (mount / f"D{number}").mkdir()
                    self.check_directory(number, mount / f"D{number}")
        self.sound_volume("disk.po")
