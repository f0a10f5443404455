"""Programs as cc65's linker writes them."""
import os
import shutil
from pathlib import Path

from support import BUILD, Case, attribute, run

HEADERS = "".join(f"#include <{name}.h>\n"
                  for name in "conio dirent stdio stdlib string time unistd".split())

FILES = r"""
int main(void) {
    char line[40];
    struct dirent *entry;
    DIR *dir;
    FILE *file;

    mkdir("SUB");
    chdir("SUB");
    file = fopen("old", "w");
    fputs("first\n", file);
    fclose(file);
    file = fopen("OLD", "a");
    fputs("second\n", file);
    fclose(file);
    rename("old", "new");
    fclose(fopen("gone", "w"));
    remove("gone");
    file = fopen("new", "r");
    fseek(file, 6, SEEK_SET);
    fputs(fgets(line, sizeof line, file), stdout);
    fclose(file);
    dir = opendir(".");
    while ((entry = readdir(dir)) != NULL)
        printf("%s %lu\n", entry->d_name, entry->d_size);
    puts(getcwd(line, sizeof line));
    return 0;
}"""


class Cc65(Case):
    def compile(self, source, *options, name="PROG"):
        Path("prog.c").write_text(HEADERS + source)
        run("cl65", "-O", "-t", "apple2enh", *options, "-o", name, "prog.c")
        return name

    def test_arguments_and_status(self):
        program = self.compile("""
            int main(int argc, char *argv[]) {
                int i;
                for (i = 0; i < argc; i++) printf("[%s]", argv[i]);
                if (argc == 1) exit(42);
                return argc;
            }""")
        done = run("prodos-run", "--status", "cc65", program, "one", "two words", "--x", status=4)
        self.assertEqual(done.stdout, "[PROG][one][two words][--x]")
        run("prodos-run", "--status", "cc65", program, status=42)
        run("prodos-run", "--status", "cc65", program, *"123456789", status=10)
        self.assertEqual(run("prodos-run", program, "x" * 126).stdout, f"[PROG][{'x' * 126}]")
        for arguments in ["x" * 127], list("1234567890"), ['say "x"']:
            self.assertIn("at most", run("prodos-run", program, *arguments, status=2).stderr)

    def test_a_system_program(self):
        program = self.compile('int main(void) { puts("hi"); return 3; }',
                               "-C", "apple2enh-system.cfg", name="A.SYSTEM")
        self.assertEqual(run("prodos-run", "--status", "cc65", program, status=3).stdout, "hi\n")

    def test_code_in_the_language_card(self):
        program = self.compile("""
            #pragma code-name (push, "LC")
            void high(void) { printf("%X", (unsigned)high >> 8); }
            #pragma code-name (pop)
            int main(void) { high(); return 0; }""")
        self.assertEqual(run("prodos-run", program).stdout, "D4")

    def test_reading_the_console_and_the_clock(self):
        program = self.compile("""
            int main(void) {
                char line[40];
                time_t now = time(NULL);
                fgets(line, sizeof line, stdin);
                printf("%d %s", strlen(line), ctime(&now));
                return 0;
            }""")
        done = run("prodos-run", "--time", "1986-08-11T13:05", program, stdin=b"abc\n")
        self.assertEqual(done.stdout, "abc\n4 Mon Aug 11 13:05:00 1986\n")

    def test_conio(self):
        program = self.compile("int main(void) { clrscr(); cputcxy(3, 2, cgetc()); return 0; }")
        screen = run("prodos-run", "--screen", "--keys", "k", program).stdout
        self.assertEqual(screen, "\n\n   k\n" + "\n" * 21)

    def test_files_on_the_host_in_a_mount_and_in_an_image(self):
        program = self.compile(FILES)
        self.assertEqual(run("prodos-run", program).stdout, "second\nNEW 13\n/HOST/SUB\n")
        self.assertEqual(attribute("SUB/NEW", "file_type"), "06")
        with self.mounted(self.make_image()) as mount:
            shutil.copy(program, mount)
            self.assertEqual(run("prodos-run", mount / program).stdout,
                             "second\nNEW 13\n/WORK/SUB\n")
            shutil.rmtree(mount / "SUB")
        self.assertEqual(run("prodos-run", "disk.po:PROG").stdout, "second\nNEW 13\n/WORK/SUB\n")
        self.assertEqual(self.sound_volume("disk.po").files["SUB/NEW"].data, b"first\nsecond\n")

    def test_the_example(self):
        os.mkdir("data")
        Path("data/text").write_bytes(b"a\rbc\r")
        done = run("prodos-run", "--status", "cc65", "--dir", "DATA=data",
                   BUILD / "examples/COUNT", "/DATA/TEXT", "NONE", status=1)
        self.assertRegex(done.stdout, r"/DATA/TEXT: 2 lines, 5 bytes\nNONE: No such file")
