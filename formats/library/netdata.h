// The records of NETDATA, the form in which TSO's TRANSMIT sends a data set.
//
// A control record is a name such as INMR01, and text units. A unit's head is followed by its
// values, each behind its length.
#ifndef FORMATS_LIBRARY_NETDATA_H
#define FORMATS_LIBRARY_NETDATA_H

#include "formats/layout.h"

// clang-format off
#define SEGMENT_HEAD(F) \
    F(length,   0, 8, UNSIGNED) /* with this head */ \
    F(first,    8, 1, UNSIGNED) /* of its record */ \
    F(last,     9, 1, UNSIGNED) \
    F(control, 10, 1, UNSIGNED)
RECORD(segment_head, "segment", 16, SEGMENT_HEAD)

#define TEXT_UNIT(F) \
    F(key,    0, 16, UNSIGNED) \
    F(count, 16, 16, UNSIGNED)
RECORD(text_unit, "text unit", 32, TEXT_UNIT)
// clang-format on

// In octets.
enum {
    SEGMENT_HEAD_SIZE = segment_head_bits / 8,
    CONTROL_NAME_SIZE = 6,
    FILE_NUMBER_SIZE = 4, // after the name INMR02
    VALUE_LENGTH_SIZE = 2,
};

enum unit_key {
    UNIT_DATA_SET_NAME = 0x0002,
    UNIT_MESSAGE = 0x0028,
    UNIT_RECORD_LENGTH = 0x0042,
    UNIT_RECORD_FORMAT = 0x0049,
    UNIT_FROM_NODE = 0x1011,
    UNIT_FROM_USER = 0x1012,
    UNIT_LAST_CHANGE = 0x1021,
    UNIT_TIME_SENT = 0x1024,
};

#endif
