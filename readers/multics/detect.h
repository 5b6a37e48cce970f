// Tells a Multics object segment, and its host encoding, from its content.
#ifndef READERS_MULTICS_DETECT_H
#define READERS_MULTICS_DETECT_H

#include "formats/multics/host/host.h"

// For a file that is no object, the encoding that it would most likely be in. Fails for a copy
// that has lost its ninth bits.
enum host_encoding find_host_encoding(struct job *job, struct bytes file);

#endif
