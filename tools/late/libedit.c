/* SPDX-License-Identifier: MIT */
#include <editline/readline.h>

#include "late/late.h"

static struct late_library library = { .file = LIBEDIT_FILE };

/* clang-format off */
LATE(char *, readline, (prompt), const char *prompt)
LATE(int, add_history, (line), const char *line)
