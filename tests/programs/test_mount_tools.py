"""Everyday tools on a mount."""
import os
import shutil
import tempfile
from pathlib import Path

from support import MountCase, attribute, run, set_attributes

VIM = shutil.which("vim") or shutil.which("vim.tiny") or "vim"


def describe(top):
    return {str(path.relative_to(top)): (path.is_file() and path.read_bytes(),
                                         path.stat().st_mtime, path.stat().st_mode)
            for path in top.rglob("*")}


class Copying(MountCase):
    def setUp(self):
        super().setUp()
        self.tree = Path("tree")
        (self.tree / "Sub/Deep").mkdir(parents=True)
        for name in "prog", "Sub/Deep/Fifteen.Chars15", "locked", "Sub/go.system":
            (self.tree / name).write_text(name * 300)
        set_attributes(self.tree / "prog", file_type="FC", aux_type="0801", access="C3")
        (self.tree / "locked").chmod(0o444)
        for path in self.tree.rglob("*"):
            os.utime(path, (0, 524149500))

    def assert_copied(self, carries_attributes):
        self.assertEqual(describe(self.mnt), describe(self.tree))
        self.assertEqual(attribute(self.mnt / "Sub/go.system", "file_type"), "FF")
        self.assertEqual([attribute(self.mnt / "prog", name) for name in ("file_type", "access")],
                         ["FC", "C3"] if carries_attributes else ["06", "E3"])

    def test_cp(self):
        run("cp", "-a", "tree/.", self.mnt)
        self.assert_copied(True)

    def test_rsync(self):
        run("rsync", "-a", "tree/", self.mnt)
        self.assert_copied(False)
        again = run("rsync", "-ai", "--delete", "--modify-window=60", "tree/", self.mnt)
        self.assertEqual(again.stdout, "")

    def test_rsync_with_attributes(self):
        run("rsync", "-aX", "tree/", self.mnt)
        self.assert_copied(True)

    def test_tar(self):
        run("tar", "--xattrs", "-cf", "tree.tar", "-C", "tree", ".")
        run("tar", "--xattrs", "-xf", "tree.tar", "-C", self.mnt)
        self.assert_copied(True)


class Editing(MountCase):
    def setUp(self):
        super().setUp()
        self.path = self.mnt / "Prog.S"
        self.path.write_text("old\n")
        set_attributes(self.path, file_type="B0", aux_type="0003", created="1986-08-11T13:05")

    def assert_edited(self, *others):
        self.assertEqual(self.path.read_text(), "new\n")
        kept = [attribute(self.path, name) for name in ("file_type", "aux_type", "created")]
        self.assertEqual(kept, ["B0", "0003", "1986-08-11T13:05"])
        self.assertEqual(self.listing(), ["Prog.S", *others])

    def test_sed(self):
        run("sed", "-i", "s/old/new/", self.path)
        self.assert_edited()

    def test_sed_with_a_backup(self):
        run("sed", "-i.bak", "s/old/new/", self.path)
        self.assert_edited("Prog.S.bak")

    def test_perl_whose_names_may_start_with_a_digit(self):
        for _ in range(30):
            run("perl", "-i", "-pe", "s/old/new/", self.path)
        self.assert_edited()

    def test_vim_however_it_saves(self):
        for method in "auto", "yes", "no":
            self.path.write_text("old\n")
            run(VIM, "-N", "-u", "NONE", "-i", "NONE", "-es", "--cmd",
                f"set backupcopy={method} writebackup backupskip=", "-c", "s/old/new/", "-c", "wq",
                self.path, env=os.environ | {"HOME": str(self.work)}, cwd=self.mnt)
            self.assert_edited()

    def test_rsync(self):
        Path("Prog.S").write_text("new\n")
        run("rsync", "-aI", "Prog.S", self.mnt)
        self.assert_edited()

    def test_any_program_that_uses_mkstemp(self):
        descriptor, name = tempfile.mkstemp(prefix=".save_", dir=self.mnt)
        os.write(descriptor, b"new\n")
        os.close(descriptor)
        os.replace(name, self.path)
        self.assert_edited()

    def test_a_type_of_its_own_is_not_overruled(self):
        (self.mnt / "NEW").touch()
        set_attributes(self.mnt / "NEW", file_type="FC")
        os.replace(self.mnt / "NEW", self.path)
        self.assertEqual(attribute(self.path, "file_type"), "FC")

    def test_a_locked_file_is_not_edited_and_nothing_is_left(self):
        self.path.chmod(0o444)
        run("sed", "-i", "s/old/new/", self.path, status=4)
        self.assertEqual((self.path.read_text(), self.listing()), ("old\n", ["Prog.S"]))

    def test_a_leftover_temporary_file_is_an_ordinary_one_on_disk(self):
        (self.mnt / ".goutputstream-A1B2C3").write_text("unsaved")
        self.assertIn(".goutputstream-A1B2C3", self.listing())
        self.assertEqual(self.on_disk()["TMP.1"].data, b"unsaved")
