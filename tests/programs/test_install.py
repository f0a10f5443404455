"""The installed library and programs, used from outside the checkout."""
import os
import re
import shlex
import shutil

from support import BUILD, SOURCE, Case, InstalledCase, run


class Installed(InstalledCase):
    def compile(self, *arguments, compiler=("cc", "-std=c11")):
        flags = run("pkg-config", "--cflags", "--libs", "libprodos", env=self.environment).stdout
        sanitize = os.environ.get("PRODOS_SANITIZE", "none")
        extra = [] if sanitize == "none" else [f"-fsanitize={sanitize}"]
        return run(*compiler, "-Wall", "-Werror", *extra, *arguments, *shlex.split(flags))

    def client(self, name, *arguments, **options):
        self.compile(shutil.copy(SOURCE / "examples" / f"{name}.c", "."), "-o", name)
        return run(f"./{name}", *arguments, env=self.environment, **options).stdout

    def test_example_clients_build_with_pkg_config_and_run(self):
        image = self.make_image()
        self.client("store", image, "Note", "TXT", "0", stdin=b"one\rtwo\r")
        self.assertEqual(self.client("type", image, "NOTE"), "one\ntwo\n")
        self.assertRegex(self.client("catalog", image), r"/WORK: 1592 of 1600 .*\nTXT +8 .* Note")
        self.assertIn("CLOSE wrote blocks 7 9 6 8 2\nDESTROY wrote blocks 2 8 6\n",
                      self.client("own_device"))
        self.assemble("jsr RDKEY\njmp PRBYTE")
        self.assertEqual(self.client("test_program", "TEST.SYS", "A", "C1"), "passed\n")
        self.assertEqual(self.client("test_program", "TEST.SYS", "B", "C1", status=1), "failed\n")
        self.assertTrue((self.libdir / "libprodos.a").exists())

    def test_each_header_is_installed_and_stands_alone(self):
        for header in (SOURCE / "include/prodos").iterdir():
            (self.work / "one.c").write_text(f"#include <prodos/{header.name}>\nint one;\n")
            for compiler in ("cc", "-std=c11"), ("c++", "-std=c++11", "-xc++"):
                self.compile("-Wextra", "-pedantic", "-fsyntax-only", "one.c", compiler=compiler)

    def test_a_cplusplus_program_links_and_has_the_same_version(self):
        (self.work / "version.cc").write_text("""
            #include <prodos/prodos.h>
            #include <cstdio>
            int main() {
                std::printf("%s %d.%d.%d", prodos_version(),
                            PRODOS_VERSION_MAJOR, PRODOS_VERSION_MINOR, PRODOS_VERSION_PATCH);
            }""")
        self.compile("version.cc", compiler=["c++"])
        library, headers = run("./a.out", env=self.environment).stdout.split()
        self.assertEqual(library, headers)
        self.assertIn(f"libprodos ({library})", (SOURCE / "debian/changelog").read_text())

    def test_each_function_has_a_page(self):
        section = next(self.root.rglob("man3"))
        for name in re.findall(r"prodos_\w+", (SOURCE / "lib/libprodos.map").read_text()):
            page = (section / f"{name}.3").read_text().split()[1]
            self.assertIn(f".Ss {name}\n", (section.parent / page).read_text())

    def test_each_shell_completes(self):
        share = next(self.root.rglob("bash-completion")).parent
        image = self.make_image()
        self.put(image, "NOTES", b"x")
        bash = f""". {share}/bash-completion/completions/prodos-run
            COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
            _prodos "$1" "${{@: -1}}" "${{@: -2:1}}"; echo "${{COMPREPLY[*]}}" """
        # Outside its line editor, zsh has none of the completion system's commands.
        zsh = f"""words=("$@") CURRENT=$# PREFIX=$@[-1] service=$1
            _call_program() {{ "${{@:2}}" }}
            compadd() {{ print -- ${{(M)@:#$PREFIX*}} }}
            . {share}/zsh/site-functions/_prodos"""
        fish = f"""set fish_complete_path {share}/fish/vendor_completions.d
            complete -C "$argv" """
        for words, wanted in [("prodos und", "undelete"), ("prodos-run --bas", "--basic"),
                              ("prodos get --attrs na", "naps")]:
            for shell in (["bash", "-c", bash, "-"], ["zsh", "-fc", zsh, "-"],
                          ["fish", "--no-config", "-c", fish, "--"]):
                self.assertEqual(run(*shell, *words.split()).stdout.split(), [wanted], shell[0])
        self.assertEqual(run("bash", "-c", bash, "-", "prodos", "cat", image, "no").stdout,
                         "NOTES\n")

    def test_images_have_a_mime_type_by_their_content(self):
        mime = next(self.root.rglob("mime"))
        run("update-mime-database", mime)
        for extension, kind in ("po", "prodos"), ("do", "prodos"), ("2mg", "2img"), ("woz", "woz"):
            self.make_image(f"disk.{extension}", "140k").rename("unnamed")
            said = run("gio", "info", "-a", "standard::content-type", "unnamed",
                       env=os.environ | {"XDG_DATA_DIRS": str(mime.parent)}).stdout
            self.assertIn(f"application/x-{kind}-disk-image", said)
        self.assertNotIn("*.po", (mime / "globs").read_text())

    def test_each_program_has_help_a_version_and_a_manual(self):
        programs = list(next(self.root.rglob("bin")).iterdir())
        self.assertGreaterEqual(len(programs), 2)
        for program in programs:
            self.assertIn(f"Usage: {program.name} ", run(program, "--help").stdout)
            self.assertRegex(run(program, "--version").stdout, r"\(libprodos\) \d+\.\d+\.\d+")
            self.assertEqual(len(list(self.root.rglob(f"man[18]/{program.name}.?"))), 1)
        self.assertTrue(next(self.root.rglob("sbin/mkfs.prodos")).exists())


class LateLoading(Case):
    """Each optional library is shadowed by a file that cannot be loaded."""

    def setUp(self):
        super().setUp()
        commands = (BUILD / "compile_commands.json").read_text()
        self.late = re.findall(r"-D[A-Z]+_FILE=\W+([\w.]+)", commands)
        if not self.late:
            self.skipTest("this build loads no library late")
        for name in self.late:
            (self.work / name).write_text("broken")
        self.options = {"env": os.environ | {"LD_LIBRARY_PATH": str(self.work)}}

    def test_ordinary_runs_load_none(self):
        run("prodos", "ls", self.make_image(), **self.options)
        done = run("prodos-run", self.assemble("lda #$42\njmp PRBYTE"), **self.options)
        self.assertEqual((done.stdout, done.stderr), ("42", ""))

    def test_one_that_is_missing_is_named_and_nothing_is_left(self):
        image, program = self.make_image(), self.assemble("jmp PRBYTE")
        before = sorted(os.listdir())
        for start, status, command in [
                ("libzip.", 1, ["prodos", "convert", image, "new.po.zip"]),
                ("libz.", 1, ["prodos", "convert", image, "new.po.gz"]),
                ("libpng", 125, ["prodos-run", "--screenshot", "new.png", program])]:
            for name in {name for name in self.late if name.startswith(start)}:
                done = run(*command, status=status, **self.options)
                self.assertIn(f"install {name}", done.stderr)
                self.assertEqual(sorted(os.listdir()), before)
