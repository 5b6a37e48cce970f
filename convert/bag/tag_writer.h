// The two tag files that hold lines of the user's beside ours.
#ifndef CONVERT_BAG_TAG_WRITER_H
#define CONVERT_BAG_TAG_WRITER_H

#include "convert/bag/bag.h"

// The old bag-info.txt, if there is one, with our fields brought up to date.
const char *info_text(const struct bag *bag) FRESH;

// Lists our other four tag files, which must be staged, and then the user's.
const char *tag_manifest_text(const struct bag *bag) FRESH;

#endif
