/* SPDX-License-Identifier: MIT */
#include <prodos/version.h>

const char *prodos_version(void)
{
	return PROJECT_VERSION;
}
