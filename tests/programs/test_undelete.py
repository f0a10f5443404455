"""prodos undelete."""
import json
import os
from pathlib import Path

from support import Case, contents, noise, patch, prodos, reference_reader, refusal


def at(minute):
    return {"env": os.environ | {"SOURCE_DATE_EPOCH": str(524149500 + 60 * minute)}}


class Undelete(Case):
    def setUp(self):
        super().setUp()
        self.image = self.make_image(size="32m")

    def deleted(self):
        return {file["path"]: file["state"]
                for file in json.loads(prodos("undelete", "--json", self.image).stdout)}

    def test_every_kind_of_file_and_whole_trees_come_back(self):
        files = {"Seed": b"s", "Empty": b"", "Sap": noise(600), "Zeros": bytes(3000),
                 "E/Tree": noise(140000), "E/Holes#060000": b"a" + bytes(400000) + b"b",
                 "Fork#060000": noise(700), "Fork#060000r": noise(800)}
        for name, data in (files | {f"F{i}": b"f" for i in range(12)}).items():
            Path("D", name).parent.mkdir(parents=True, exist_ok=True)
            Path("D", name).write_bytes(data)
        prodos("put", self.image, "D")
        before = self.sound_volume(self.image).manifest()
        prodos("rm", "-r", self.image, "D")
        self.assertEqual(list(self.deleted().values()), ["whole"] * 21)
        self.assertRegex(prodos("undelete", self.image).stdout, r"whole +BIN +700 .* D/Fork\n")
        prodos("undelete", self.image, "/work/d/e/t*")
        self.assertEqual(list(self.sound_volume(self.image).files), ["D", "D/E", "D/E/TREE"])
        prodos("undelete", self.image, "*")
        self.assertEqual(self.sound_volume(self.image).manifest(), before)
        self.assertEqual(self.deleted(), {})

    def test_a_file_whose_blocks_were_used_again_is_refused(self):
        prodos("mkdir", self.image, "D")
        self.put(self.image, "OLD", b"old")
        prodos("rm", self.image, "OLD", **at(0))
        self.put(self.image, "NEW", b"new", "--to", "D")
        self.assertIn("used again", refusal("undelete", "--force", self.image, "OLD"))
        copy = self.image.read_bytes()
        prodos("rm", self.image, "D/NEW", **at(1))
        self.assertEqual(self.deleted(), {"OLD": "overwritten", "D/NEW": "whole"})
        self.image.write_bytes(copy)
        prodos("rm", self.image, "D/NEW", **at(0))
        self.assertEqual(self.deleted(), {"OLD": "doubtful", "D/NEW": "doubtful"})
        self.assertIn("--force", refusal("undelete", self.image, "D/NEW"))
        prodos("undelete", "--force", self.image, "D/NEW")
        self.assertEqual(contents(self.image, "D/NEW"), b"new")

    def test_a_live_file_is_never_replaced_and_a_move_is_no_deletion(self):
        self.put(self.image, "A", b"old")
        self.put(self.image, "B", b"new")
        prodos("mkdir", self.image, "D")
        self.put(self.image, "C", b"c")
        prodos("mv", self.image, "C", "D")
        prodos("rm", self.image, "A")
        prodos("mv", self.image, "B", "A")
        self.assertEqual(self.deleted(), {"A": "whole"})
        self.assertIn("exists", refusal("undelete", self.image, "A"))
        self.assertIn("no such file", refusal("undelete", self.image, "C"))

    def test_a_deleter_that_leaves_the_indexes_as_they_were(self):
        self.put(self.image, "F", noise(3000))
        volume = self.sound_volume(self.image)
        index = reference_reader.number(volume.files["F"].entry, 0x11)
        prodos("rm", self.image, "F")
        patch(self.image, index * 512, volume.block(index))
        prodos("undelete", self.image, "F")
        self.assertEqual(self.sound_volume(self.image).files["F"].data, noise(3000))
