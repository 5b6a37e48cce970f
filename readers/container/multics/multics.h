// The Multics containers, for the table in container.c.
#ifndef READERS_CONTAINER_MULTICS_MULTICS_H
#define READERS_CONTAINER_MULTICS_MULTICS_H

#include "readers/container/container.h"

bool detect_archive(struct bytes file);
void list_archive(struct listing *listing, struct bytes file);

bool detect_tape(struct bytes file);
void list_tape(struct listing *listing, struct bytes file);

// A backup dump by itself: what a backup tape holds, without the tape's records around it.
bool detect_backup(struct bytes file);
void list_backup(struct listing *listing, struct bytes file);

// The same for a dump in stretches, between which some of it is lost. Each begins at a block.
typedef LIST(struct bytes) stretches;
bool holds_backup(const stretches *dump);
void list_backup_stretches(struct listing *listing, const stretches *dump);

#endif
