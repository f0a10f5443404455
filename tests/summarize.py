"""Close a run of `meson test` with why suites were skipped, and a count of cases."""
import json
import re
import sys
from collections import Counter

CLOSING_LINE = re.compile(r"^(\d+) passed, (\d+) failed(?:, (\d+) skipped)?$", re.M)


def main(log):
    totals = Counter()
    with open(log) as lines:
        for suite in map(json.loads, lines):
            output = suite.get("stdout", "")
            counts = CLOSING_LINE.findall(output)
            passed, failed, skipped = (int(n or 0) for n in counts[-1]) if counts else (0, 0, 0)
            if suite["result"] not in ("OK", "SKIP"):
                failed = max(failed, 1)
            totals.update(passed=passed, failed=failed, skipped=skipped)
            for reason in sorted(set(re.findall(r"^skipped: (.*)", output, re.M))):
                print(f"Skipped in {suite['name']}: {reason}")
    print("{passed} passed, {failed} failed, {skipped} skipped".format_map(totals))


if __name__ == "__main__":
    main(sys.argv[1])
