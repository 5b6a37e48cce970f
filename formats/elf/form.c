#include "formats/elf/form.h"

#include "formats/elf/address.h"

#include <dwarf.h>
#include <inttypes.h>
#include <pthread.h>
#include <string.h>

static void set_version(void)
{
    elf_version(EV_CURRENT);
}

void start_libelf(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_version);
}

static bool is_reserved(const char *name)
{
    static const char *const plain[] = {".text", ".data", ".rodata", ".bss"};
    for (size_t i = 0; i < COUNT(plain); i++)
        if (!strcmp(name, plain[i]))
            return false;
    return name[0] == '.';
}

const char *elf_section_name(struct job *job, const char *name)
{
    return is_reserved(name) || name[0] == '%' ? format_text(job, "%%%s", name) : name;
}

const char *model_section_name(const char *name)
{
    return is_reserved(name) ? NULL : name + (name[0] == '%');
}

static struct relocation s390_relocation(struct job *job, unsigned type)
{
    switch (type) {
    case R_390_8:
        return (struct relocation){.width = 8};
    case R_390_16:
        return (struct relocation){.width = 16};
    case R_390_32:
        return (struct relocation){.width = 32};
    case R_390_PC32:
        return (struct relocation){.width = 32, .kind = RELOCATION_RELATIVE};
    default:
        fail(job, "objlift writes no S/390 relocation of type %u", type);
    }
}

static struct relocation own_relocation(struct job *job, unsigned packed)
{
    struct relocation_type type = unpack_relocation_type(packed);
    if (type.kind < 1 || type.kind > RELOCATION_RECORD + 1)
        fail(job, "objlift writes no relocation of type %#x", packed);
    return (struct relocation){
        .offset = type.bit, .width = type.width, .kind = type.kind - 1, .subtract = type.subtract};
}

struct relocation relocation_of_entry(const struct module *module, const GElf_Rela *entry)
{
    const struct machine *machine = module->machine;
    unsigned type = GELF_R_TYPE(entry->r_info);
    struct relocation relocation = machine->elf_number == EM_S390
                                       ? s390_relocation(module->job, type)
                                       : own_relocation(module->job, type);
    if (entry->r_addend % cell_octets(machine))
        fail(module->job, "the addend %" PRId64 " is not a whole number of words", entry->r_addend);
    relocation.offset += bits_of_octets(module, entry->r_offset);
    relocation.addend = entry->r_addend / cell_octets(machine);
    return relocation;
}

int64_t value_bits(const struct machine *machine, const struct type *type)
{
    int64_t bits = type_bits(machine, type);
    type = type_resolve(type);
    if (!type || (type->kind != TYPE_BITS && type->kind != TYPE_STRING))
        return bits;
    struct type bare = {type->kind, .length = type->length, .varying = type->varying};
    int64_t used = type_bits(machine, &bare);
    return used >= 0 && used < bits ? used : bits;
}

// DWARF has no numbers for some of these. A unit must have one: gdb aborts if another refers to a
// unit without.
static const unsigned language_codes[] = {
    [LANGUAGE_UNKNOWN] = 0xafff,
    [LANGUAGE_PL1] = DW_LANG_PLI,
    [LANGUAGE_FORTRAN] = DW_LANG_Fortran77,
    [LANGUAGE_PASCAL] = DW_LANG_Pascal83,
    [LANGUAGE_COBOL] = DW_LANG_Cobol74,
    [LANGUAGE_ALGOL] = 0xaf00,
    [LANGUAGE_MESA] = 0xaf01,
    [LANGUAGE_ASSEMBLER] = DW_LANG_Mips_Assembler,
    [LANGUAGE_C] = DW_LANG_C89,
    [LANGUAGE_BCPL] = 0xaf02,
    [LANGUAGE_LISP] = 0xaf03,
    [LANGUAGE_BASIC] = 0xaf04,
};

unsigned dwarf_language(enum language language)
{
    return language_codes[language];
}

enum language model_language(int64_t code)
{
    for (size_t language = 0; language < COUNT(language_codes); language++)
        if (language_codes[language] == code)
            return language;
    return LANGUAGE_UNKNOWN;
}

static enum type_kind base_type_kind(int64_t encoding)
{
    switch (encoding) {
    case DW_ATE_signed:
    case DW_ATE_unsigned:
    case DW_ATE_signed_fixed:
    case DW_ATE_unsigned_fixed:
        return TYPE_INTEGER;
    case DW_ATE_float:
        return TYPE_FLOAT;
    case DW_ATE_boolean:
        return TYPE_BOOLEAN;
    case DW_ATE_unsigned_char:
        return TYPE_CHARACTER;
    default:
        return TYPE_OPAQUE;
    }
}

enum type_kind usual_type_kind(unsigned tag, int64_t encoding)
{
    switch (tag) {
    case DW_TAG_pointer_type:
        return TYPE_POINTER;
    case DW_TAG_subroutine_type:
        return TYPE_PROCEDURE;
    case DW_TAG_structure_type:
    case DW_TAG_variant:
        return TYPE_RECORD;
    case DW_TAG_union_type:
    case DW_TAG_variant_part:
        return TYPE_VARIANTS;
    case DW_TAG_array_type:
        return TYPE_ARRAY;
    case DW_TAG_enumeration_type:
        return TYPE_ENUMERATION;
    case DW_TAG_subrange_type:
        return TYPE_SUBRANGE;
    case DW_TAG_set_type:
        return TYPE_SET;
    case DW_TAG_typedef:
        return TYPE_ALIAS;
    default:
        return base_type_kind(encoding);
    }
}

enum variable_kind usual_variable_kind(unsigned tag)
{
    switch (tag) {
    case DW_TAG_formal_parameter:
        return VARIABLE_PARAMETER;
    case DW_TAG_constant:
    case DW_TAG_enumerator:
        return VARIABLE_CONSTANT;
    case DW_TAG_label:
        return VARIABLE_LABEL;
    case DW_TAG_OBJLIFT_entry:
    case DW_TAG_entry_point: // in release 0.1.0
        return VARIABLE_ENTRY;
    case DW_TAG_typedef:
        return VARIABLE_TYPE;
    case DW_TAG_member:
        return VARIABLE_MEMBER;
    default:
        return VARIABLE_DATA;
    }
}

enum scope_kind usual_scope_kind(unsigned tag)
{
    switch (tag) {
    case DW_TAG_subprogram:
        return SCOPE_PROCEDURE;
    case DW_TAG_lexical_block:
        return SCOPE_BLOCK;
    case DW_TAG_module:
        return SCOPE_MODULE;
    default:
        return SCOPE_UNIT;
    }
}
