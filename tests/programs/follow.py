"""follow.py PAGE...: do what Markdown pages say, in the current directory.

A block fenced as `sh` is run, unless a file is named after that and is missing. A `text` block
has lines that the commands before it must print. Any other with a file's name is saved there.
"""
import re
import subprocess
import sys
from pathlib import Path


def follow(page, edit=lambda commands: commands):
    """Returns how many blocks were run."""
    output, count = None, 0
    for kind, name, body in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", Path(page).read_text(),
                                       re.M | re.S):
        if kind == "sh" and name and not Path(name).exists():
            print(f"skipped: the commands in {Path(page).name} that need {name}")
            output = None
        elif kind == "sh":
            done = subprocess.run(["bash", "-euo", "pipefail", "-c", edit(body)], text=True,
                                  stdin=subprocess.DEVNULL, capture_output=True)
            output, count = done.stdout, count + 1
            assert done.returncode == 0, f"{page}:\n{body}{output}{done.stderr}"
        elif kind == "text":
            for line in body.splitlines():
                assert output is None or line in output, f"{page}: no {line!r} in:\n{output}"
        elif name:
            Path(name).write_text(body)
    return count


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(f"{argument}: {follow(argument)} blocks of commands worked")
