// The options of the MCP reader, in the form that convert/formats.h gives.
#ifndef READERS_MCP_OPTIONS_H
#define READERS_MCP_OPTIONS_H

#define BINDINFO_WORD "bindinfo_word"

// Without it, the reader searches all thirty words of Segment Zero.
#define MCP_OPTIONS(OPTION)                                                                        \
    OPTION("bindinfo-word", BINDINFO_WORD, 1, 29,                                                  \
           "the word of an MCP Segment Zero that locates BindInfo")

#endif
