// All calls of libdwarf's consumer. It gets only the three sections that it needs, as they stand:
// the writer fills in every field, so no relocation is wanted.
#include "readers/elf/dwarf/consumer.h"

#include <inttypes.h>
#include <libdwarf.h>
#include <string.h>

static const char *const section_names[] = {"", ".debug_info", ".debug_abbrev", ".debug_line"};

enum { OFFSET_OCTETS = 4, DEEPEST_DIE = 3 * NESTING_LIMIT };

// Releases from 0.1 on name the interface to an object anew. 20210528 states no version.
#ifdef DW_LIBDWARF_VERSION_MAJOR
typedef Dwarf_Obj_Access_Interface_a object_access;
typedef Dwarf_Obj_Access_Section_a object_section;
typedef Dwarf_Unsigned section_index;
typedef Dwarf_Small endianness;
#define SECTION(title, octets)                                                                     \
    {                                                                                              \
        .as_name = (title), .as_type = SHT_PROGBITS, .as_size = (octets)                           \
    }
#define MOST_SIGNIFICANT_FIRST DW_END_big
#define close_object(debug) dwarf_object_finish(debug)
#else
typedef Dwarf_Obj_Access_Interface object_access;
typedef Dwarf_Obj_Access_Section object_section;
typedef Dwarf_Half section_index;
typedef Dwarf_Endianness endianness;
#define SECTION(title, octets)                                                                     \
    {                                                                                              \
        .name = (title), .type = SHT_PROGBITS, .size = (octets)                                    \
    }
#define MOST_SIGNIFICANT_FIRST DW_OBJECT_MSB
#define close_object(debug) dwarf_object_finish(debug, NULL)
#endif

struct consumer {
    struct job *job;
    const struct elf_input *in;
    struct bytes sections[COUNT(section_names)];
    object_access access;
    Dwarf_Debug debug;
    Dwarf_Error error;
    Dwarf_Line_Context lines;
    uint64_t offset;    // of the DIE in hand
    int64_t next_lines; // where the last unit's line table ended
    struct map dies;    // by offset
    LIST(struct attribute *) references;
};

static int describe_section(void *context, section_index index, object_section *section, int *error)
{
    (void)error;
    const struct consumer *c = context;
    *section = (object_section)SECTION(section_names[index], c->sections[index].size);
    return DW_DLV_OK;
}

static int load_section(void *context, section_index index, Dwarf_Small **data, int *error)
{
    (void)error;
    *data = (Dwarf_Small *)((const struct consumer *)context)->sections[index].data;
    return *data ? DW_DLV_OK : DW_DLV_NO_ENTRY;
}

static endianness byte_order(void *context)
{
    (void)context;
    return MOST_SIGNIFICANT_FIRST;
}

static Dwarf_Small offset_size(void *context)
{
    (void)context;
    return OFFSET_OCTETS;
}

static Dwarf_Small pointer_size(void *context)
{
    return gelf_fsize(((const struct consumer *)context)->in->elf, ELF_T_ADDR, 1, EV_CURRENT);
}

static Dwarf_Unsigned section_count(void *context)
{
    (void)context;
    return COUNT(section_names);
}

#ifdef DW_LIBDWARF_VERSION_MAJOR
static Dwarf_Unsigned file_size(void *context)
{
    size_t size = 0;
    elf_rawfile(((const struct consumer *)context)->in->elf, &size);
    return size;
}

static const Dwarf_Obj_Access_Methods_a methods = {describe_section, byte_order, offset_size,
                                                   pointer_size,     file_size,  section_count,
                                                   load_section};

static int open_object(struct consumer *c)
{
    return dwarf_object_init_b(&c->access, NULL, NULL, DW_GROUPNUMBER_ANY, &c->debug, &c->error);
}
#else
static const Dwarf_Obj_Access_Methods methods = {describe_section, byte_order,    offset_size,
                                                 pointer_size,     section_count, load_section};

static int open_object(struct consumer *c)
{
    return dwarf_object_init(&c->access, NULL, NULL, &c->debug, &c->error);
}
#endif

static void finish(void *resource)
{
    struct consumer *c = resource;
    if (c->lines)
        dwarf_srclines_dealloc_b(c->lines);
    if (c->error)
        dwarf_dealloc_error(c->debug, c->error);
    if (c->debug)
        close_object(c->debug);
    *c = (struct consumer){0};
}

static _Noreturn void damaged(const struct consumer *c, const char *cause)
{
    fail(c->job, "DWARF entry at .debug_info+0x%" PRIX64 ": %s", c->offset, cause);
}

// Returns false for "no entry".
static bool found(const struct consumer *c, int result)
{
    if (result == DW_DLV_ERROR)
        damaged(c, c->error ? dwarf_errmsg(c->error) : "libdwarf cannot read it");
    return result == DW_DLV_OK;
}

static void check(const struct consumer *c, int result)
{
    if (!found(c, result))
        damaged(c, "a part of it is missing");
}

static struct bytes read_block(struct consumer *c, Dwarf_Attribute from, Dwarf_Half form)
{
    if (form == DW_FORM_exprloc) {
        Dwarf_Unsigned size;
        Dwarf_Ptr data;
        check(c, dwarf_formexprloc(from, &size, &data, &c->error));
        return (struct bytes){data, size};
    }
    Dwarf_Block *block;
    check(c, dwarf_formblock(from, &block, &c->error));
    struct bytes bytes = {block->bl_data, block->bl_len};
    dwarf_dealloc(c->debug, block, DW_DLA_BLOCK);
    return bytes;
}

static void read_attribute(struct consumer *c, struct die *die, Dwarf_Attribute from)
{
    Dwarf_Half name, form;
    Dwarf_Error *error = &c->error;
    check(c, dwarf_whatattr(from, &name, error));
    check(c, dwarf_whatform(from, &form, error));
    if (name == DW_AT_sibling)
        return;
    struct attribute *a = add_attribute(c->job, die, name, CLASS_UNSIGNED);
    Dwarf_Unsigned number = 0;
    Dwarf_Signed signed_number = 0;
    Dwarf_Bool flag = false;
    switch (form) {
    case DW_FORM_udata:
        check(c, dwarf_formudata(from, &number, error));
        a->number = number;
        break;
    case DW_FORM_sdata:
        check(c, dwarf_formsdata(from, &signed_number, error));
        a->class = CLASS_SIGNED;
        a->number = signed_number;
        break;
    case DW_FORM_flag:
        check(c, dwarf_formflag(from, &flag, error));
        a->class = CLASS_FLAG;
        a->number = flag;
        break;
    case DW_FORM_addr:
        check(c, dwarf_formaddr(from, &number, error));
        a->class = CLASS_ADDRESS;
        a->number = number;
        break;
    case DW_FORM_string:
        check(c, dwarf_formstring(from, (char **)&a->text, error));
        a->class = CLASS_TEXT;
        break;
    case DW_FORM_block:
    case DW_FORM_exprloc:
        a->block = read_block(c, from, form);
        a->class = form == DW_FORM_block ? CLASS_BLOCK : CLASS_EXPRESSION;
        break;
    case DW_FORM_sec_offset:
    case DW_FORM_ref4:
    case DW_FORM_ref_addr:
        check(c, dwarf_global_formref(from, &number, error));
        a->class = form == DW_FORM_sec_offset ? CLASS_RANGES : CLASS_REFERENCE;
        a->number = number;
        if (a->class == CLASS_REFERENCE)
            APPEND(c->job, c->references, a);
        break;
    default:
        damaged(c, format_text(c->job, "objlift writes no attribute in form %#x", form));
    }
}

static void read_attributes(struct consumer *c, struct die *die, Dwarf_Die from)
{
    Dwarf_Attribute *list;
    Dwarf_Signed count;
    if (!found(c, dwarf_attrlist(from, &list, &count, &c->error)))
        return;
    for (Dwarf_Signed i = 0; i < count; i++) {
        read_attribute(c, die, list[i]);
        dwarf_dealloc_attribute(list[i]);
    }
    dwarf_dealloc(c->debug, list, DW_DLA_LIST);
    const char *facts = die_text(die, DW_AT_description);
    if (facts)
        die->facts = parse_facts(c->job, (struct bytes){(const uint8_t *)facts, strlen(facts)});
}

static struct die *read_die(struct consumer *c, Dwarf_Die from, struct die *parent, unsigned depth)
{
    Dwarf_Half tag;
    Dwarf_Off offset;
    check(c, dwarf_dieoffset(from, &offset, &c->error));
    if (offset <= c->offset)
        damaged(c, "leads back to an earlier entry");
    c->offset = offset;
    if (depth > DEEPEST_DIE)
        damaged(c, format_text(c->job, "nests deeper than the limit of %d", DEEPEST_DIE));
    check(c, dwarf_tag(from, &tag, &c->error));
    struct die *die = add_die(c->job, parent, tag);
    die->offset = offset;
    map_set_number(&c->dies, offset, die);
    read_attributes(c, die, from);
    Dwarf_Die child, next = NULL;
    for (bool more = found(c, dwarf_child(from, &child, &c->error)); more; child = next) {
        read_die(c, child, die, depth + 1);
        more = found(c, dwarf_siblingof_b(c->debug, child, true, &next, &c->error));
        dwarf_dealloc_die(child);
    }
    return die;
}

static struct line_row read_row(struct consumer *c, Dwarf_Line line)
{
    Dwarf_Addr address;
    Dwarf_Unsigned file, number;
    Dwarf_Bool end;
    check(c, dwarf_lineaddr(line, &address, &c->error));
    check(c, dwarf_line_srcfileno(line, &file, &c->error));
    check(c, dwarf_lineno(line, &number, &c->error));
    check(c, dwarf_lineendsequence(line, &end, &c->error));
    return (struct line_row){NULL, address, file, number, end};
}

static const char *take_text(struct job *job, struct bytes *rest)
{
    return (const char *)take_bytes(job, rest, strnlen((const char *)rest->data, rest->size) + 1)
        .data;
}

// libdwarf has checked the header, but would walk its whole list of files to give each name.
static void read_file_names(struct job *job, struct bytes table, struct dwarf_unit *unit)
{
    enum { BEFORE_OPCODE_BASE = 11, FILE_NUMBERS = 3 };
    take_bytes(job, &table, BEFORE_OPCODE_BASE);
    take_bytes(job, &table, take_fixed(job, &table, 1) - 1);
    while (*take_text(job, &table))
        continue; // a folder
    for (const char *name; *(name = take_text(job, &table));) {
        APPEND(job, unit->files, name);
        for (int i = 0; i < FILE_NUMBERS; i++)
            take_uleb(job, &table);
    }
}

static void read_lines(struct consumer *c, Dwarf_Die root, struct dwarf_unit *unit)
{
    const struct attribute *start = find_attribute(unit->root, DW_AT_stmt_list, CLASS_RANGES);
    if (!start)
        return;
    if (start->number < c->next_lines)
        damaged(c, "shares its line table with another unit");
    Dwarf_Unsigned version;
    Dwarf_Small tables;
    check(c, dwarf_srclines_b(root, &version, &tables, &c->lines, &c->error));
    struct bytes table = c->sections[COUNT(section_names) - 1];
    take_bytes(c->job, &table, start->number);
    c->next_lines = start->number + OFFSET_OCTETS + take_fixed(c->job, &table, OFFSET_OCTETS);
    if (version != 4)
        damaged(c, "its line table is not of DWARF version 4");
    read_file_names(c->job, table, unit);
    Dwarf_Signed count;
    Dwarf_Line *lines;
    if (tables && found(c, dwarf_srclines_from_linecontext(c->lines, &lines, &count, &c->error)))
        for (Dwarf_Signed i = 0; i < count; i++)
            APPEND(c->job, unit->rows, read_row(c, lines[i]));
    dwarf_srclines_dealloc_b(c->lines);
    c->lines = NULL;
}

// NULL after the last.
static struct dwarf_unit *read_unit(struct consumer *c)
{
    Dwarf_Unsigned next;
    Dwarf_Half version;
    if (!found(c, dwarf_next_cu_header_d(c->debug, true, NULL, &version, NULL, NULL, NULL, NULL,
                                         NULL, NULL, &next, NULL, &c->error)))
        return NULL;
    if (version != 4)
        damaged(c, "the next unit is not of DWARF version 4");
    Dwarf_Die root;
    check(c, dwarf_siblingof_b(c->debug, NULL, true, &root, &c->error));
    struct dwarf_unit *unit = NEW(c->job, struct dwarf_unit);
    unit->root = read_die(c, root, NULL, 0);
    read_lines(c, root, unit);
    dwarf_dealloc_die(root);
    return unit;
}

dwarf_unit_list consume_dwarf(const struct elf_input *in)
{
    dwarf_unit_list units = {0};
    struct consumer *c = NEW(in->job, struct consumer);
    *c = (struct consumer){in->job, in, .access = {c, &methods}, .dies = {.job = in->job}};
    for (size_t i = 1; i < COUNT(section_names); i++) {
        const struct input_section *section = find_input_section(in, section_names[i]);
        c->sections[i] = section ? section->contents : (struct bytes){0};
    }
    job_defer(c->job, finish, c);
    if (!c->sections[1].size || !found(c, open_object(c)))
        return units;
    for (struct dwarf_unit *unit; (unit = read_unit(c));)
        APPEND(c->job, units, unit);
    EACH (reference, c->references) {
        c->offset = reference->number;
        if (!(reference->die = map_find_number(&c->dies, c->offset)))
            damaged(c, "is referred to, but no entry starts there");
    }
    finish(c);
    return units;
}
