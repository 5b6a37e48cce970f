// IBM's containers: AWS and HET tapes, NETDATA (TSO TRANSMIT) files, and libraries that IEBCOPY
// has unloaded. Either of the first two may carry the third.
#ifndef READERS_CONTAINER_IBM_IBM_H
#define READERS_CONTAINER_IBM_IBM_H

#include "readers/container/container.h"

bool detect_aws(struct bytes file);
void list_aws(struct listing *listing, struct bytes file);

bool detect_netdata(struct bytes file);
void list_netdata(struct listing *listing, struct bytes file);

// An unload alone in a file, with or without its descriptor words.
bool detect_unload(struct bytes file);
void list_unload(struct listing *listing, struct bytes file);

const char *ebcdic_lines(struct job *job, const struct member *member);

#endif
