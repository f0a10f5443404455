"""--text: plain text, Merlin source, Applesoft and AppleWorks."""
import csv
import io
import struct
from pathlib import Path

from support import Case, contents, noise, prodos, refusal, run


def record(body):
    return struct.pack("<H", len(body)) + body


def cells(*values):
    return b"".join(bytes([len(value)]) + value for value in values) + b"\xff"


def word_processor(*lines):
    return b"\0\0\0\0O".ljust(300, b"\0") + b"".join(lines) + b"\xff\xff"


def data_base(names, *rows):
    header = bytes(33) + bytes([len(names)]).ljust(322, b"\0")
    header += b"".join(struct.pack("22p", name) for name in names)
    return record(header) + b"".join(map(record, (b"\xff", *rows))) + b"\xff\xff"


def spreadsheet(rows):
    return (bytes(4) + b"\3" * 127).ljust(300, b"\0") + b"".join(
        record(struct.pack("<H", number) + row) for number, row in rows.items()) + b"\xff\xff"


class Text(Case):
    def setUp(self):
        super().setUp()
        self.image = self.make_image()

    def stored(self, name, text):
        self.put(self.image, name, text, "--text", "--force")
        return contents(self.image, name)

    def shown(self, name, data):
        self.put(self.image, name, data, "--force")
        return contents(self.image, name.split("#")[0], "--text").decode()

    def fault(self, name, text):
        Path(name).write_bytes(text)
        return refusal("put", "--text", self.image, name)


class Plain(Text):
    def test_any_line_ends_and_encoding(self):
        for end in "\n", "\r\n", "\r":
            for encoding in "ascii", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32":
                text = f"one{end}{end}\ttwo{end}".encode(encoding)
                self.assertEqual(self.stored("NOTE", text), b"one\r\r\ttwo\r")
        self.assertIn("file_type=04", prodos("attr", self.image, "NOTE").stdout)

    def test_what_cannot_be_stored_is_named_with_its_line(self):
        for text, cause in [("a\r\nb\ncafé".encode(), "line 3: the character U+00E9"),
                            ("a\n“b”".encode("utf-16"), "line 2: the character U+201C"),
                            ("a\ncafé\n".encode("cp1252"), "line 2: the byte $E9"),
                            (b"abc\0d", "line 1: has a zero byte")]:
            self.assertIn(f"NOTE: {cause}", self.fault("NOTE", text))
        self.assertEqual(self.sound_volume(self.image).files, {})

    def test_high_bits_go_and_controls_become_pictures_that_come_back(self):
        text = self.shown("NOTE#040000", b"\xc8\xe9\x8d\x04\x1b[2J\r")
        self.assertEqual(text, "Hi\n␄␛[2J\n")
        self.assertEqual(self.stored("NOTE", text.encode()), b"Hi\r\x04\x1b[2J\r")

    def test_other_types_pass_through_unchanged(self):
        self.put(self.image, "CODE#062000", noise(999), "--text")
        prodos("get", "--text", self.image, "--to", "out")
        self.assertEqual(Path("out/CODE").read_bytes(), noise(999))


class Merlin(Text):
    def test_fields_become_columns_and_back(self):
        text = ('* A comment\nSTART    LDA   #"A        ;load it\n'
                '         ASC   "A B"\n         RTS              ;go home\n')
        fields = '* A comment\rSTART|LDA|#"A|;load it\r|ASC|"A B"\r|RTS|;go home\r'
        stored = bytes({" ": 0x20, "|": 0xa0}.get(c, ord(c) | 0x80) for c in fields)
        self.assertEqual(self.stored("A.S", text.encode()), stored)
        self.assertEqual(contents(self.image, "A.S", "--text").decode(), text)


class Applesoft(Text):
    def test_the_bytes_of_a_program(self):
        self.assertEqual(self.stored("A.BAS", b'20 goto 10\n10 ?"Hi"\n'), bytes.fromhex(
            "0b08 0a00 ba 22486922 00" "1308 1400 ab 3130 00" "0000"))
        self.assertIn("file_type=FC\naux_type=0801", prodos("attr", self.image, "A.BAS").stdout)

    def test_keywords_are_found_as_applesoft_finds_them(self):
        for typed, listed in [("10 P R I N T 1 2 3", " 10  PRINT 123"),
                              ("20 FORI=ATOB", " 20  FOR I = A TO B"),
                              ("30 IF A THEN 10", " 30  IF  AT HEN10"),
                              ("50 X=ATN(1):HLIN1,2AT3", " 50 X =  ATN (1): HLIN 1,2 AT 3"),
                              ("60 SCORE=TOTAL+BEGIN", " 60 SC OR E =  TO TAL + BEGIN"),
                              ('7 0 rem Keep ?print: "x', ' 70  REM Keep ?print: "x'),
                              ('80 data a,"c:d",to:get a$', ' 80  DATA a,"c:d",to: GET A$')]:
            program = self.stored("A.BAS", typed.encode())
            listing = contents(self.image, "A.BAS", "--text")
            self.assertEqual(listing.decode(), listed + "\n")
            self.assertEqual(self.stored("A.BAS", listing), program)

    def test_a_return_inside_a_line_does_not_end_it(self):
        program = self.stored("A.BAS", "1 REM a␍b\n".encode())
        self.assertEqual(program[4:], b"\xb2 a\rb\0\0\0")
        self.assertEqual(contents(self.image, "A.BAS", "--text").decode(), " 1  REM a␍b\n")

    def test_faults_are_named_with_their_line(self):
        for text, cause in [(b"10 END\n\nPRINT", "line 3: has no line number"),
                            (b"64000 END", "line 1: a line number is at most 63999"),
                            (b"10 END\n10 STOP", "line 2: the number 10 is also on line 1"),
                            (b"1 REM" + b"x" * 300, "line 1: is longer"),
                            (b"".join(b"%d REM%0200d\n" % (n, n) for n in range(300)), "memory")]:
            self.assertIn(cause, self.fault("A.BAS", text))

    def test_code_after_the_last_line_is_reported(self):
        self.put(self.image, "A#fc0801", self.stored("A.BAS", b"10 END") + noise(100))
        self.assertIn("100 bytes after", prodos("cat", "--text", self.image, "A").stderr)


class AppleWorks(Text):
    LETTER = word_processor(record(b"\0\x06Dear \1"), record(b"\0\x85\x16Sir\2"), b"\0\xd0",
                            b"\x0a\xd9", record(b"\0\x83Bye"))
    PEOPLE = data_base([b"Name", b"Born", b"Note"], cells(b'A "B", C', b"\xc086H11", b"=1+1"),
                       b"\x81" + cells(b"\xd4N05"))
    SUMS = spreadsheet({1: cells(b"\0@cmd", b"\xa0\0" + struct.pack("<d", -1.5), b"\x20*"),
                        3: b"\x81" + cells(b"\x80\x80" + struct.pack("<d", 42) + b"formula")})

    def table(self, name, data):
        return list(csv.reader(io.StringIO(self.shown(name, data))))

    def test_a_document_becomes_paragraphs(self):
        self.assertEqual(self.shown("A#1a0000", self.LETTER), "Dear \tSir\n\nBye\n")

    def test_tables_become_csv_whose_text_is_no_formula(self):
        self.assertEqual(self.table("A#190000", self.PEOPLE), [
            ["Name", "Born", "Note"], ['A "B", C', "11 Aug 86", "'=1+1"], ["", "1:05 PM", ""]])
        self.assertEqual(self.table("A#1b0000", self.SUMS),
                         [["'@cmd", "-1.5", "***"], [], ["", "42"]])

    def test_a_cut_document_is_refused_by_cat_and_copied_by_get(self):
        for kind, whole in ("1a", self.LETTER), ("19", self.PEOPLE), ("1b", self.SUMS):
            for cut in range(1, 30, 4):
                self.put(self.image, f"A#{kind}0000", whole[:-cut], "--force")
                self.assertIn("well-formed", refusal("cat", "--text", self.image, "A"))
            result = run("prodos", "get", "--text", "--force", self.image, "--to", "out")
            self.assertIn("unconverted", result.stderr)
            self.assertEqual(Path("out/A").read_bytes(), whole[:-cut])
