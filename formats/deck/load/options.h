// The options of the load module reader, in the form that convert/formats.h gives.
#ifndef FORMATS_DECK_LOAD_OPTIONS_H
#define FORMATS_DECK_LOAD_OPTIONS_H

#define MODULE_ENTRY "module_entry"

// A library's directory gives it for a member.
#define LOAD_MODULE_OPTIONS(OPTION)                                                                \
    OPTION("module-entry", MODULE_ENTRY, 0, 0xffffff,                                              \
           "the entry point of a load module that is not in a library")

#endif
