/* SPDX-License-Identifier: MIT */
#ifndef VOLUME_SURVEY_H
#define VOLUME_SURVEY_H

#include "volume/volume.h"

/*
 * Walks the whole volume to find what holds each block, so that a wrong
 * bitmap never costs a file. Where that cannot be made sure of, it sets and
 * returns the volume's write_error.
 */
int survey_holders(struct prodos_volume *vol);

/* Warns of each file that has blocks past the end of a short image. */
int survey_missing_blocks(struct prodos_volume *vol);

#endif
