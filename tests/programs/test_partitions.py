"""Partitioned media, in every program."""
from pathlib import Path

import containers
from support import Case, info, noise, prodos, refusal, run

HFS = (bytes(1024) + b"BD").ljust(8192, b"\0")


def apple_map_with_hfs(volumes):
    return containers.apple_partition_map([HFS, *volumes],
                                          [b"Apple_HFS", *[b"Apple_ProDOS"] * len(volumes)])


MAPS = {"Apple Partition Map": apple_map_with_hfs, "MicroDrive": containers.microdrive,
        "FocusDrive": containers.focusdrive, "CFFA": containers.cffa}


class Partitions(Case):
    def setUp(self):
        super().setUp()
        self.volumes = [self.raw_volume(name=name) for name in ("ONE", "TWO", "THREE")]
        Path("card").write_bytes(containers.focusdrive(self.volumes))

    def test_writing_one_changes_no_other_byte(self):
        for name, build in MAPS.items():
            with self.subTest(name):
                Path("card").write_bytes(build(self.volumes))
                facts = info("card")
                self.assertEqual((facts["partition_map"], facts["partition_count"],
                                  facts["volume_name"]), (name, 3, "ONE"))
                self.put("card", "F", noise(130000), "--partition", 2)
                second = self.unwrapped_volume("card", "--partition", 2)
                self.assertEqual((second.name, second.files["F"].data), ("TWO", noise(130000)))
                self.assertTrue(Path("card").read_bytes()
                                == build([self.volumes[0], second.image, self.volumes[2]]))
                self.assertIn("no such ProDOS partition", refusal("ls", "card", "--partition=4"))

    def test_a_volume_that_claims_too_much_stays_in_its_partition(self):
        volumes = [self.raw_volume("800k")[:143360], self.volumes[1]]
        Path("card").write_bytes(containers.focusdrive(volumes))
        Path("F").write_bytes(noise(300000))
        refusal("put", "card", "F")
        self.assertTrue(Path("card").read_bytes().endswith(self.volumes[1]))

    def test_mount(self):
        with self.mounted("card", "-o", "partition=3") as mount:
            (mount / "F").touch()
        self.assertEqual(list(self.unwrapped_volume("card", "--partition=3").files), ["F"])

    def test_mkfs(self):
        self.assertIn("--force", run("mkfs.prodos", "--partition=2", "card", status=1).stderr)
        run("mkfs.prodos", "--force", "--partition=2", "-n", "NEW", "card")
        self.assertEqual([self.unwrapped_volume("card", f"--partition={n}").name
                          for n in (1, 2, 3)], ["ONE", "NEW", "THREE"])

    def test_run(self):
        prodos("put", "card", self.assemble("lda #$c1\njsr COUT\nrts"), "--partition=2")
        self.assertEqual(run("prodos-run", "--partition=2", "card:TEST.SYS").stdout.strip(), "A")
        run("prodos-run", "card:TEST.SYS", status=127)

    def test_a_map_with_no_prodos_partition_names_what_it_has(self):
        Path("card").write_bytes(apple_map_with_hfs([]))
        self.assertIn("HFS", refusal("ls", "card"))

    def test_a_partition_is_not_resized(self):
        self.assertIn("cannot be resized", refusal("resize", "card", "800k"))
