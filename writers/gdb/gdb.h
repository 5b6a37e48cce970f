// What gdb is given beside the ELF file.
#ifndef WRITERS_GDB_GDB_H
#define WRITERS_GDB_GDB_H

#include "ir/model.h"

// The text of objlift_gdb.py.
struct bytes gdb_script(struct job *job);

// gdb prints names as they are. This changes every one in the model as printable() would.
void make_names_printable(struct module *module);

#endif
