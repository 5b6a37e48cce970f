// Where a BCD has each field, from the declarations in BcdDefs, SymbolSegment, Symbols, Tree and
// Literals. Mesa stretches the last field of a word to the word's end, so a flag there is the
// lowest bit, and has padding before it.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/dialect.h"
#include "formats/mesa/keys.h"

// Of two rows for one layout, the second is the special case.
struct row {
    const struct mob_layout *layout;
    const struct mob_cell *cells; // in order; the last has no key
};

// clang-format off
#define SHAPE(tag, ...) {&mob_##tag##_layout, (const struct mob_cell[]){__VA_ARGS__, {0}}}

#define TYPE(code) \
    {"mark3", 0, 1}, {"mark4", 1, 1}, {"is_type", 2, 1, CELL_FIXED, 1}, \
    {"class", 3, 5, CELL_FIXED, code}
#define RECORD_TYPE(linked) \
    TYPE(3), {"comparable", 8, 1}, {"assignable", 9, 1}, {"unifield", 10, 1}, \
    {"variant", 11, 1}, {"private_fields", 12, 1}, {"ref_field", 13, 1}, \
    {"has_default", 14, 1}, {"voidable", 15, 1}, {"length", 16, 16}, {"argument", 32, 1}, \
    {"monitored", 33, 1}, {"machine_dependent", 34, 1}, {"painted", 35, 1}, \
    {"context", 36, 11}, {"linked", 47, 1, CELL_FIXED, linked}
#define CONTEXT(code) \
    {"mark", 0, 1}, {"updated", 1, 1}, {"first", 2, 14}, {"level", 16, 3}, \
    {"kind", 19, 2, CELL_FIXED, code}
#define BODY \
    {"pad", 0, 1}, {"last", 1, 1}, {"next", 2, 14}, {"first_child", 16, 16}, \
    {"frame_type", 32, 16}, {"context", 48, 11}, {"level", 59, 5}, \
    {"source_position", 64, 16, CELL_USUAL, 0}
#define EXTERNAL \
    BODY, {"external", 80, 1, CELL_FIXED, 1}, {"code_bytes", 81, 15}, {"first_step", 96, 16}, \
    {"step_count", 112, 16}
#define INTERNAL \
    BODY, {"external", 80, 1, CELL_FIXED, 0}, {"tree", 81, 15}, {"thread", 96, 16}, \
    {"frame_size", 112, 16}
#define CALLABLE(INFO) \
    INFO, {"is_block", 128, 1, CELL_FIXED, 0}, {"is_inline", 129, 1}, \
    {"identifier", 130, 14}, {"signature", 144, 14}, {"monitored", 158, 1}, \
    {"no_transfers", 159, 1}, {"resident", 160, 1}, {"monitor_entry", 161, 1}, \
    {"monitor_internal", 162, 1}, {"entry", 163, 8}, {"pad5", 171, 1}, {"safe", 172, 1}, \
    {"argument_updated", 173, 1}, {"name_safe", 174, 1}, {"needs_fixup", 175, 1}
#define NODE \
    {"free", 0, 1}, {"op", 1, 8}, {"attribute1", 9, 1}, {"attribute2", 10, 1}, \
    {"attribute3", 11, 1}, {"shared", 12, 1}

static const struct row rows[] = {
    // The file's own tables. The header follows the word that holds the version.
    SHAPE(header,
          {"version", 0, 48}, {"creator", 48, 48}, {"source_file", 96, 16},
          {"unpackaged_file", 112, 16}, {"configuration_count", 128, 16},
          {"module_count", 144, 16}, {"import_count", 160, 16}, {"export_count", 176, 16},
          {"bytes", 192, 8}, {"definitions", 200, 1}, {"repackaged", 201, 1},
          {"type_exported", 202, 1}, {"table_compiled", 203, 1}, {"pad", 204, 4},
          {"first_dummy", 208, 16}, {"dummy_count", 224, 16}),
    SHAPE(extent, {"offset", 0, 16}, {"size", 16, 16}),
    SHAPE(number, {"number", 0, 16}),
    SHAPE(word, {"number", 0, 16}),
    SHAPE(file, {"name", 0, 16}, {"version", 16, 48}),
    SHAPE(segment,
          {"file", 0, 16}, {"base", 16, 16}, {"size", 32, 8}, {"extra_size", 40, 6},
          {"kind", 46, 2}),
    SHAPE(control, {"pad", 0, 14}, {"kind", 14, 2}, {"item", 16, 16}),
    SHAPE(instance, {"name", 0, 16}, {"pad", 16, 14}, {"kind", 30, 2}, {"item", 32, 16}),
    SHAPE(configuration,
          {"name", 0, 16}, {"file", 16, 16}, {"parent", 32, 16}, {"named_instance", 48, 1},
          {"count", 49, 15}),
    SHAPE(module,
          {"name", 0, 16}, {"file", 16, 16}, {"configuration", 32, 16},
          {"code_segment", 48, 16}, {"code_offset", 64, 16}, {"code_length", 80, 16},
          {"symbol_segment", 96, 16}, {"links", 112, 16}, {"link_location", 128, 2},
          {"named_instance", 130, 1}, {"initial", 131, 1, CELL_USUAL, 0},
          {"bounds_checks", 132, 1}, {"nil_checks", 133, 1}, {"table_compiled", 134, 1},
          {"resident_frame", 135, 1}, {"cross_jumped", 136, 1}, {"packageable", 137, 1},
          {"code_packed", 138, 1}, {"code_link_space", 139, 1}, {"spare", 140, 4},
          {"frame_size", 144, 16}, {"entry_vector", 160, 16}, {"atoms", 176, 16}),
    SHAPE(entry_vector, {"count", 0, 16}),
    SHAPE(import,
          {"name", 0, 16}, {"port", 16, 1}, {"pad", 17, 14}, {"named_instance", 31, 1},
          {"file", 32, 16}, {"number", 48, 16}),
    SHAPE(export,
          {"name", 0, 16}, {"count", 16, 8}, {"port", 24, 1}, {"named_instance", 25, 1},
          {"pad", 26, 5}, {"type_exported", 31, 1}, {"file", 32, 16}),
    SHAPE(exported, {"slot", 0, 0}, {"link", 0, 32}),
    SHAPE(link_fragment, {"count", 0, 16}),
    SHAPE(link_item, {"link", 0, 32}),
    SHAPE(spaces, {"segment", 0, 16}, {"stale_name", 16, 16}, {"count", 32, 16}),
    SHAPE(space_id,
          {"name", 0, 16}, {"resident", 16, 1}, {"offset", 17, 8}, {"pages_after_first", 25, 7}),
    SHAPE(frame_pack, {"name", 0, 16}, {"count", 16, 16}),
    SHAPE(packed_module, {"module", 0, 16}),
    SHAPE(type_id, {"version", 0, 48}, {"id", 48, 16}),
    SHAPE(type_mapping, {"version", 0, 48}, {"slot", 48, 16}, {"type", 64, 16}),

    // A symbol segment
    SHAPE(segment_header,
          {"format", 0, 16}, {"version", 16, 48}, {"creator", 64, 48},
          {"source_version", 112, 48}, {"definitions", 160, 1}, {"directory_context", 161, 15},
          {"import_context", 176, 16}, {"outer_context", 192, 16}),
    SHAPE(segment_trailer,
          {"fine_grain_at", 0, 16, CELL_PAGES}, {"fine_grain_bytes", 16, 16, CELL_PAGES}),
    SHAPE(fine_grain,
          {"offset", 0, 16}, {"step_count", 16, 16}, {"length", 32, 16}, {"room", 48, 16}),
    SHAPE(step, {"object", 0, 8}, {"source", 8, 8}),
    SHAPE(bucket, {"first", 0, 16}),
    SHAPE(name, {"any_internal", 0, 1}, {"any_public", 1, 1}, {"next", 2, 14}, {"end", 16, 16}),
    SHAPE(outer_pack,
          {"name", 0, 13}, {"flags", 13, 3}, {"code_bytes", 16, 16}, {"first_inner", 32, 8},
          {"entry", 40, 8}),
    SHAPE(directory_entry,
          {"version", 0, 48}, {"module", 48, 16}, {"file", 64, 13}, {"shared", 77, 1},
          {"pad", 78, 1}, {"exported", 79, 1}, {"contexts", 80, 16},
          {"default_import", 96, 16}, {"file_handle", 112, 16, CELL_USUAL, 0x7FFF}),
    SHAPE(null_symbol, {"word", 0, 16, CELL_USUAL, 0x3200}),
    SHAPE(mode, {"word", 0, 16, CELL_USUAL, 0xE000}),
    SHAPE(unspecified, {"word", 0, 16, CELL_USUAL, 0xE180}, {"rest", 16, 16, CELL_USUAL, 0x0010}),
    SHAPE(null_context, {"first", 0, 16, CELL_USUAL, 0}, {"rest", 16, 16, CELL_USUAL, 0x1800}),
    SHAPE(null_tree, {"word", 0, 16, CELL_USUAL, 0x5B80}, {"info", 16, 16}),
    SHAPE(simple_context, CONTEXT(0), {"pad", 21, 11}),
    SHAPE(included_context,
          CONTEXT(1), {"chain", 21, 11}, {"copied", 32, 2}, {"module", 34, 14},
          {"index_there", 48, 11}, {"closed", 59, 1}, {"complete", 60, 1},
          {"restricted", 61, 1}, {"pad2", 62, 1}, {"reset", 63, 1}),
    SHAPE(imported_context, CONTEXT(2), {"included", 21, 11}),
    SHAPE(nil_context, CONTEXT(3), {"pad", 21, 11}),
    SHAPE(identifier,
          {"mark3", 0, 1}, {"mark4", 1, 1}, {"is_type", 2, 1, CELL_FIXED, 0},
          {"extended", 3, 1}, {"public", 4, 1}, {"context", 5, 11}, {"immutable", 16, 1},
          {"constant", 17, 1}, {"type", 18, 14}, {"info", 32, 16}, {"value", 48, 16},
          {"name", 64, 13}, {"link_space", 77, 1}, {"has_word", 78, 1}, {"chain_bit", 79, 1}),
    SHAPE(chain_word, {"symbol", 0, 16}),

    // Types. INTEGER is a basic type, which the graph has as a signed one.
    SHAPE(mode_type, TYPE(0), {"pad", 8, 8}),
    SHAPE(signed_type,
          TYPE(1), {"ordered", 8, 1, CELL_FIXED, 1}, {"code", 9, 7, CELL_FIXED, 1},
          {"length", 16, 16}),
    SHAPE(basic_type, TYPE(1), {"ordered", 8, 1}, {"code", 9, 7, CELL_CODE}, {"length", 16, 16}),
    SHAPE(enumerated_type,
          TYPE(2), {"ordered", 8, 1}, {"machine_dependent", 9, 1},
          {"painted", 10, 1, CELL_INVERTED}, {"pad", 11, 4}, {"sparse", 15, 1},
          {"context", 16, 16}, {"range", 32, 16, CELL_ONE_MORE}),
    SHAPE(record_type, RECORD_TYPE(0)),
    SHAPE(linked_record_type, RECORD_TYPE(1), {"parent", 48, 16}),
    SHAPE(ref_type,
          TYPE(4), {"counted", 8, 1}, {"ordered", 9, 1}, {"read_only", 10, 1}, {"list", 11, 1},
          {"var", 12, 1}, {"pad", 13, 2}, {"base", 15, 1}, {"target", 16, 16}),
    SHAPE(array_type,
          TYPE(5), {"pad", 8, 7}, {"packed", 15, 1}, {"index", 16, 16}, {"element", 32, 16}),
    SHAPE(descriptor_type,
          TYPE(6), {"var", 8, 1}, {"pad", 9, 6}, {"read_only", 15, 1}, {"array", 16, 16}),
    SHAPE(transfer_type,
          TYPE(7), {"safe", 8, 1}, {"pad", 9, 4}, {"mode", 13, 3}, {"arguments", 16, 16},
          {"results", 32, 16}),
    SHAPE(interface_type, TYPE(8), {"pad", 8, 7}, {"named", 15, 1}, {"context", 16, 16}),
    SHAPE(union_type,
          TYPE(9), {"equal_lengths", 8, 1}, {"ref_field", 9, 1}, {"has_default", 10, 1},
          {"voidable", 11, 1}, {"overlaid", 12, 1}, {"controlled", 13, 1}, {"pad", 14, 1},
          {"machine_dependent", 15, 1}, {"context", 16, 16}, {"tag", 32, 16}),
    SHAPE(sequence_type,
          TYPE(10), {"packed", 8, 1}, {"controlled", 9, 1}, {"pad", 10, 5},
          {"machine_dependent", 15, 1}, {"tag", 16, 16}, {"element", 32, 16}),
    SHAPE(relative_type,
          TYPE(11), {"pad", 8, 8}, {"base", 16, 16}, {"offset", 32, 16}, {"result", 48, 16}),
    SHAPE(subrange_type,
          TYPE(12), {"filled", 8, 1}, {"pad", 9, 6}, {"empty", 15, 1}, {"base", 16, 16},
          {"lower", 32, 16, CELL_SIGNED}, {"range", 48, 16}),
    SHAPE(long_type, TYPE(13), {"pad", 8, 8}, {"base", 16, 16}),
    SHAPE(real_type, TYPE(14), {"pad", 8, 8}, {"base", 16, 16}),
    SHAPE(opaque_type,
          TYPE(15), {"pad", 8, 7}, {"length_known", 15, 1}, {"length", 16, 16},
          {"identifier", 32, 16}),
    SHAPE(zone_type, TYPE(16), {"counted", 8, 1}, {"pad", 9, 6}, {"mds", 15, 1}),
    SHAPE(any_type, TYPE(17), {"pad", 8, 8}),
    SHAPE(nil_type, TYPE(18), {"pad", 8, 8}),

    // Bodies. A catch phrase has a word more than a procedure.
    SHAPE(procedure, CALLABLE(EXTERNAL), {"kind", 176, 2}, {"frame_offset", 178, 14}),
    SHAPE(procedure,
          CALLABLE(EXTERNAL), {"kind", 176, 2, CELL_FIXED, MOB_KIND_CATCH},
          {"frame_offset", 178, 14}, {"phrase", 192, 16}),
    SHAPE(internal_procedure, CALLABLE(INTERNAL), {"kind", 176, 2}, {"frame_offset", 178, 14}),
    SHAPE(internal_procedure,
          CALLABLE(INTERNAL), {"kind", 176, 2, CELL_FIXED, MOB_KIND_CATCH},
          {"frame_offset", 178, 14}, {"phrase", 192, 16}),
    SHAPE(block, EXTERNAL, {"is_block", 128, 1, CELL_FIXED, 1}, {"code_offset", 129, 15}),
    SHAPE(internal_block, INTERNAL, {"is_block", 128, 1, CELL_FIXED, 1}, {"code_offset", 129, 15}),

    // Trees. A list that is too long for its count has that in a word of its own.
    SHAPE(extension, {"kind", 0, 2}, {"identifier", 2, 14}, {"tree", 16, 16}),
    SHAPE(node, NODE, {"count", 13, 3}, {"info", 16, 16}),
    SHAPE(node,
          {"free", 0, 1}, {"op", 1, 8, CELL_FIXED, 0}, {"attribute1", 9, 1},
          {"attribute2", 10, 1}, {"attribute3", 11, 1}, {"shared", 12, 1},
          {"short_count", 13, 3, CELL_FIXED, 0}, {"info", 16, 16}, {"count", 32, 16}),
    SHAPE(son, {"tree", 0, 16}),
    SHAPE(word_literal,
          {"chain", 0, 13, CELL_LITERAL}, {"pad", 13, 2}, {"is_long", 15, 1, CELL_FIXED, 0},
          {"value", 16, 16}),
    SHAPE(long_literal,
          {"chain", 0, 13, CELL_LITERAL}, {"pad", 13, 2}, {"is_long", 15, 1, CELL_FIXED, 1},
          {"code_index", 16, 16}, {"count", 32, 16}),
};

static const char *const operators[] = {
    "list", "item", "decl", "typedecl", "basicTC", "enumeratedTC", "recordTC", "monitoredTC",
    "variantTC", "refTC", "pointerTC", "listTC", "arrayTC", "arraydescTC", "sequenceTC", "procTC",
    "processTC", "portTC", "signalTC", "errorTC", "programTC", "anyTC", "definitionTC", "unionTC",
    "relativeTC", "subrangeTC", "longTC", "opaqueTC", "zoneTC", "linkTC", "varTC", "implicitTC",
    "frameTC", "discrimTC", "entry", "internal", "unit", "diritem", "module", "body", "inline",
    "lambda", "block", "assign", "extract", "if", "case", "casetest", "caseswitch", "bind", "do",
    "forseq", "upthru", "downthru", "return", "result", "goto", "exit", "loop", "free", "resume",
    "reject", "continue", "retry", "catchmark", "restart", "stop", "lock", "wait", "notify",
    "broadcast", "unlock", "null", "label", "open", "enable", "catch", "dsk", "lsk", "xe", "xf",
    "syscall", "checked", "spareS2", "spareS3", "subst", "call", "portcall", "signal", "error",
    "syserror", "xerror", "start", "join", "apply", "callx", "portcallx", "signalx", "errorx",
    "syserrorx", "startx", "fork", "joinx", "index", "dindex", "seqindex", "reloc", "construct",
    "union", "rowcons", "sequence", "listcons", "substx", "ifx", "casex", "bindx", "assignx",
    "extractx", "or", "and", "relE", "relN", "relL", "relGE", "relG", "relLE", "in", "notin",
    "plus", "minus", "times", "div", "mod", "dot", "cdot", "dollar", "create", "not", "uminus",
    "addr", "uparrow", "min", "max", "lengthen", "abs", "all", "size", "first", "last", "pred",
    "succ", "arraydesc", "length", "base", "loophole", "nil", "new", "void", "clit", "llit", "cast",
    "check", "float", "pad", "chop", "safen", "syscallx", "narrow", "istype", "openx", "mwconst",
    "cons", "atom", "typecode", "stringinit", "textlit", "signalinit", "procinit", "intOO", "intOC",
    "intCO", "intCC", "thread", "none", "exlist", "initlist", "ditem", "shorten", "self", "gcrt",
    "proccheck", "ord", "val", "mergecons", NULL,
};
// clang-format on

static const char *const link_kinds[] = {"procedure", "signal", "variable", "type", NULL};

static const struct mob_dialect facts = {
    .bcd = true,
    .format = "bcd",
    .title = "BCD",
    .machine = &mesa_machine,
    .word = BCD_WORD,
    .page = BCD_PAGE,
    .no_body = 0x3FFF,
    .stamp_digits = 12,
    .link_kinds = link_kinds,
    .operators = {{KEY_op, ONE_OF(operators)},
                  COUNT(operators) - 1,
                  .after_types = 34,
                  .body = 39,
                  .block = 42,
                  .first_loop = 50,
                  .first_expression = 94,
                  .none = 183,
                  .initlist = 185},
    .table_count = 16,
    .tables = {MOB_STRINGS, MOB_CONFIGURATIONS, MOB_MODULES, MOB_IMPORTS, MOB_EXPORTS,
               MOB_ENTRY_VECTORS, MOB_SEGMENTS, MOB_FILES, MOB_SPACES, MOB_INSTANCES, MOB_TYPES,
               MOB_TYPE_MAP, MOB_FRAME_PACKS, MOB_LINKS, MOB_ATOMS, MOB_ATOM_NAMES},
};

// A field that tells a Mob's layouts apart has another value here, and stays out of the graph.
static int find_field(const struct mob_layout *layout, const char *key)
{
    for (size_t i = 0; i < layout->bits.field_count; i++)
        if (layout->fields[i].role != ROLE_IS && same_text(layout->fields[i].key, key))
            return (int)i;
    return -1;
}

static struct mob_shape *make_shape(struct job *job, const struct row *row)
{
    struct mob_shape *shape = NEW(job, struct mob_shape);
    LIST(struct field) places = {0};
    for (const struct mob_cell *cell = row->cells; cell->key; cell++) {
        int field = shape->fields[places.count] = find_field(row->layout, cell->key);
        if (field >= 0)
            shape->cell_of[field] = cell;
        APPEND(
            job, places,
            {cell->key, cell->offset, cell->width, cell->kind == CELL_SIGNED ? SIGNED : UNSIGNED});
        shape->bits = (struct layout){row->layout->bits.name, cell->offset + cell->width,
                                      places.count, places.items};
    }
    shape->cells = row->cells;
    return shape;
}

const struct mob_dialect *bcd_dialect(struct job *job)
{
    struct mob_dialect *dialect = NEW(job, struct mob_dialect);
    *dialect = facts;
    dialect->shapes.job = job;
    for (const struct row *row = rows; row < rows + COUNT(rows); row++) {
        struct mob_shape *shape = make_shape(job, row);
        shape->general = map_find_pointer(&dialect->shapes, row->layout);
        map_set_pointer(&dialect->shapes, row->layout, shape);
    }
    return dialect;
}

void bcd_choose_shape(struct mob_record *record)
{
    const struct mob_shape *special = mob_special_shape(record);
    const struct mob_node *node = (struct mob_node *)record;
    if (!special)
        return;
    enum { MOST_SONS = 7 };
    bool is_special =
        mob_is(record, &mob_node_layout)
            ? !node->op.number && (!record->items.count || record->items.count > MOST_SONS ||
                                   get_flag(record->space->job, record->origin, KEY_long_list))
            : ((struct mob_body *)record)->kind.number == MOB_KIND_CATCH;
    record->shape = is_special ? special : special->general;
}
