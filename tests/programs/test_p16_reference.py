"""The real load files of the outside data, which PRODOS_REFERENCE_DATA points to."""
import json
import os
from pathlib import Path

import omf
from support import contents, prodos
from support16 import Case16, Program

DISKS = {"prodos16v1_3.2mg": 23, "iigs-system-35.woz": 14}


class RealLoadFiles(Case16):
    def setUp(self):
        super().setUp()
        if not os.environ.get("PRODOS_REFERENCE_DATA"):
            self.skipTest("PRODOS_REFERENCE_DATA is not set")
        self.corpus = Path(os.environ["PRODOS_REFERENCE_DATA"], "corpus")

    def load_files(self):
        for disk, count in DISKS.items():
            rows = [line.split("\t") for line in
                    (self.corpus / f"expected/{disk}.tsv").read_text().splitlines()[1:]]
            files = [(row[0], row[2]) for row in rows if "B3" <= row[2] <= "BE"]
            self.assertEqual(len(files), count)
            for path, kind in files:
                yield self.corpus / "images" / disk, path, kind

    def test_each_one_parses(self):
        for image, path, _ in self.load_files():
            listed = json.loads(prodos("info", "--json", image, path).stdout)["segments"]
            self.assertEqual([(segment["kind"], segment["length"]) for segment in listed],
                             [segment[:2] for segment in omf.split(contents(image, path))], path)

    def test_each_application_is_relocated_as_an_independent_loader_has_it(self):
        applications = [file for file in self.load_files() if file[2] == "B3"]
        self.assertEqual(len(applications), 5)
        for image, path, _ in applications:
            file, p = contents(image, path), Program()
            self.p, segments = p, omf.split(file)
            user_id = p.tool("InitialLoad", 0, f".D2/{path}", 0)[0]
            p.call("CREATE", "IMAGE", 0xc3)
            ref = p.call("OPEN", 0, "IMAGE")[0]
            places = [p.tool("LoadSegNum", user_id, 1, n + 1) for n in range(len(segments))]
            for place, (_, length, _) in zip(places, segments):
                p.call("WRITE", ref, place, length)
            Path("copy").write_bytes(image.read_bytes())
            self.check(options=["--disk=5,1=copy"])
            addresses = {number: place.value for number, place in enumerate(places, 1)}
            self.assertTrue(contents(self.image, "IMAGE") == b"".join(
                omf.relocated(file, number, addresses) for number in addresses), path)
            prodos("rm", self.image, "IMAGE")

    def test_each_disk_starts_and_stops_at_the_desktop_s_tools(self):
        for disk in DISKS:
            self.assertIn("(QuickDraw II)", self.launch(
                self.corpus / "images" / disk, options=["--read-only"], status=125).stderr)
