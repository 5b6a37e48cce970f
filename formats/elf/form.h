// What objlift adds to ELF and DWARF: names, numbers and records. docs/elf.md describes them.
//
// One rule runs through them all. A fact that a standard field can state stands in that field
// alone. Where the field is too coarse, we add only the difference from it, so that a change of
// the field still changes what is read back.
#ifndef FORMATS_ELF_FORM_H
#define FORMATS_ELF_FORM_H

#include "formats/layout.h"

#include <gelf.h>

enum { LAYOUT_VERSION = 1 };

// Rises when the same original comes to give an ELF that means something else, because a reader
// says more of it. Files of edition 1 do not state theirs, and have no check of their own octets.
enum { EDITION = 2 };

#define NOTE_OWNER "objlift"
#define NOTE_SECTION ".note.objlift"
#define ORIGINAL_SECTION ".objlift.original"
#define COMPANIONS_SECTION ".objlift.companions"
#define SYMBOLS_SECTION ".objlift.symbols"
#define RELOCATIONS_SECTION ".objlift.relocations"
#define NOWHERE_SECTION ".objlift.nowhere"
#define GUARD_SECTION ".objlift.guard"

enum note_type { NOTE_LAYOUT = 0x4f00, NOTE_MODULE, NOTE_ORIGINAL, NOTE_UNIT, NOTE_COMPANION };

enum {
    DW_TAG_OBJLIFT_types = 0x6f00, // holds types whose names gdb should not look up
    DW_TAG_OBJLIFT_symbol,         // gives a symbol its type
    DW_TAG_OBJLIFT_entry,          // declares an entry by the name of a procedure
    DW_AT_OBJLIFT_type = 0x2f00,   // the model's type, where DW_AT_type cannot lead to it
    DW_AT_OBJLIFT_view_of,         // on a type that shows another to gdb
    DW_ATE_OBJLIFT_native = 0xa0,  // an encoding that no debugger knows
};

// One for each symbol of the model, in its order. The last three add bits to the ELF's values.
#define SYMBOL_SUPPLEMENT(F)                                                                       \
    F(index, 0, 32, UNSIGNED)                                                                      \
    F(unit, 32, 32, UNSIGNED) /* from 1 */                                                         \
    F(kind, 64, 8, UNSIGNED)  /* if the ELF's is STT_NOTYPE */                                     \
    F(dummy, 72, 8, UNSIGNED)                                                                      \
    F(unnamed, 80, 16, UNSIGNED)                                                                   \
    F(offset, 96, 64, SIGNED)                                                                      \
    F(size, 160, 64, SIGNED)                                                                       \
    F(alignment, 224, 64, SIGNED)
RECORD(symbol_supplement, "symbol supplement", 288, SYMBOL_SUPPLEMENT)

// The type of a RELA entry under EM_NONE.
#define RELOCATION_TYPE(F)                                                                         \
    F(width, 0, 16, UNSIGNED)                                                                      \
    F(bit, 16, 8, UNSIGNED) /* of the field's start, in the word or octet at r_offset */           \
    F(subtract, 24, 4, UNSIGNED)                                                                   \
    F(kind, 28, 4, UNSIGNED) /* from 1 */
RECORD(relocation_type, "relocation type", 32, RELOCATION_TYPE)

// What a relocation's supplement does with the section's next RELA entry.
enum entry_use {
    ENTRY_NONE,
    ENTRY_AMENDED, // the entry gives the symbol, and the supplement adds to its three numbers
    ENTRY_TRAP,    // the entry is only there to stop a linker
};

// For a relocation that no RELA entry states in full. They stand in the order of their places.
#define RELOCATION_SUPPLEMENT(F)                                                                   \
    F(section, 0, 32, UNSIGNED)   /* among the model's, from 0 */                                  \
    F(position, 32, 32, UNSIGNED) /* among that section's relocations */                           \
    F(entry, 64, 8, UNSIGNED)                                                                      \
    F(kind, 72, 8, UNSIGNED)                                                                       \
    F(subtract, 80, 16, UNSIGNED)                                                                  \
    F(symbol, 96, 32, UNSIGNED)  /* in the ELF's table */                                          \
    F(target, 128, 32, UNSIGNED) /* a section's symbol, beside another symbol */                   \
    F(offset, 160, 64, SIGNED)                                                                     \
    F(width, 224, 64, SIGNED)                                                                      \
    F(addend, 288, 64, SIGNED)
RECORD(relocation_supplement, "relocation supplement", 352, RELOCATION_SUPPLEMENT)

// Tells libelf which ELF we speak. Call it before any other use of the library.
void start_libelf(void);

// Names that begin with a dot belong to ELF, so a section of the model with such a name gets a
// `%` before it. The reverse gives NULL for a section that is not the model's.
const char *elf_section_name(struct job *job, const char *name) FRESH;
const char *model_section_name(const char *name);

// The field that a RELA entry describes, without its section and target. `entry->r_offset`
// counts from the section's start. Fails for a type that we never write.
struct relocation relocation_of_entry(const struct module *module, const GElf_Rela *entry);

// The bits that hold a datum's value: like type_bits, but without the padding after a string.
int64_t value_bits(const struct machine *machine, const struct type *type);

unsigned dwarf_language(enum language language);
enum language model_language(int64_t code);

// The kinds that a DIE has unless its facts name another.
enum type_kind usual_type_kind(unsigned tag, int64_t encoding);
enum variable_kind usual_variable_kind(unsigned tag);
enum scope_kind usual_scope_kind(unsigned tag);

#endif
