"""The commands that the documentation shows, run against an installed copy."""
import os
import re
import shutil
from pathlib import Path
from unittest import mock

from follow import follow
from support import SOURCE, InstalledCase, need_fuse, run
from test_display import read_png


class Docs(InstalledCase):
    def setUp(self):
        super().setUp()
        if os.environ.get("PRODOS_SANITIZE", "none") != "none":
            self.skipTest("the documented commands do not link a sanitizer")
        self.enterContext(mock.patch.dict(os.environ, self.environment, LIBPRODOS=str(SOURCE)))

    def test_the_readme(self):
        need_fuse()
        shutil.copytree(SOURCE / "examples", "examples")
        Path("apple").mkdir()
        self.assertGreater(follow(SOURCE / "README.md",
                                  lambda text: text.replace("/mnt/apple", "apple")), 1)

    def test_the_readmes_picture_is_of_a_real_run(self):
        run("prodos-run", "--screenshot", "now.png", SOURCE / "examples/6502/ripple.bas")
        self.assertEqual(read_png("now.png"), read_png(SOURCE / "docs/ripple.png"))

    def test_the_ci_guide(self):
        if os.environ.get("PRODOS_REFERENCE_DATA"):
            shutil.copyfile(Path(os.environ["PRODOS_REFERENCE_DATA"], "corpus/images/merlin8.dsk"),
                            "merlin8.dsk")
        self.assertGreater(follow(SOURCE / "docs/guide-ci.md"), 2)

    def test_the_rescue_guide(self):
        self.assertGreater(follow(SOURCE / "docs/guide-rescue.md"), 4)

    def test_the_embedding_guide(self):
        self.assertGreater(follow(SOURCE / "docs/guide-embedding.md"), 2)

    def test_the_examples_in_the_manual(self):
        for name in "test.c", "game.c":
            Path(name).write_text("int main(void) { return 0; }\n")
        Path("input").touch()
        Path("assets").mkdir()
        for page in "prodos.1", "prodos-run.1":
            text = (SOURCE / "man" / page).read_text().split(".Sh EXAMPLES")[1]
            run("sh", "-ec", re.search(r"^\.Bd.*?\n(.*?)^\.Ed", text, re.M | re.S)[1])

    def test_every_link_leads_somewhere(self):
        for page in [SOURCE / "README.md", *(SOURCE / "docs").glob("*.md")]:
            for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page}: {target}")
