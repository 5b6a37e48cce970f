// Defines the layouts that the headers declare, and says which of them each table may hold.
#define MOB_DEFINE_LAYOUTS
#include "formats/mesa/dialect.h"
#include "formats/mesa/keys.h"
#include "formats/mesa/mob/symbols.h"
#include "formats/mesa/mob/tables.h"

static const char *const link_kinds[] = {"variable", "procedure", "type", "other", NULL};
const char *const mob_link_places[] = {"before frame", "before code", "in frame", "either", NULL};
const char *const mob_link_locations[] = {"frame", "code", "either", NULL};
const char *const mob_ports[] = {"module", "interface", NULL};
const char *const mob_segment_kinds[] = {"code", "symbols", "map", NULL};
const char *const mob_instance_kinds[] = {"configuration", "module", "import", "export", NULL};
const char *const mob_alignments[] = {"none",    "1 byte",  "2 bytes", "4 bytes",
                                      "8 bytes", "unknown", NULL};
const char *const mob_transfer_modes[] = {"proc",    "port",  "signal", "error", "process",
                                          "program", "other", "none",   NULL};
const char *const mob_specials[] = {"normal",          "global link",        "static link",
                                    "frame extension", "memory link",        "return link",
                                    "argument link",   "return variable",    "argument variable",
                                    "global variable", "extension variable", NULL};
const char *const mob_closures[] = {"none", "unit", "counted", NULL};
const char *const mob_body_classes[] = {"unset", "outer",        "nested", "install", "init",
                                        "catch", "enable scope", "fork",   NULL};
const char *const mob_body_kinds[] = {"outer", "nested", "catch", "other", NULL};
const char *const mob_extension_kinds[] = {"value", "inline", "default", NULL};
const char *const mob_literal_kinds[] = {"unknown", "unsigned", "signed", "either",
                                         "real",    "bits",     NULL};

static const char *const operators[] = {
    // clang-format off
    "list", "item", "decl", "typedecl", "basicTC", "enumeratedTC", "recordTC", "monitoredTC",
    "variantTC", "refTC", "pointerTC", "listTC", "arrayTC", "arraydescTC", "sequenceTC", "procTC",
    "processTC", "portTC", "signalTC", "errorTC", "programTC", "anyTC", "definitionTC", "unionTC",
    "relativeTC", "subrangeTC", "longTC", "opaqueTC", "zoneTC", "linkTC", "varTC", "implicitTC",
    "frameTC", "discrimTC", "paintTC", "optionTC", "spareTC", "unit", "diritem", "module", "body",
    "inline", "lambda", "block", "assign", "extract", "if", "case", "casetest", "caseswitch",
    "bind", "do", "forseq", "upthru", "downthru", "return", "result", "goto", "exit", "loop",
    "free", "resume", "reject", "continue", "retry", "catchmark", "restart", "stop", "lock", "wait",
    "notify", "broadcast", "unlock", "null", "label", "open", "enable", "catch", "dst", "lste",
    "lstf", "syscall", "checked", "lst", "spareS3", "subst", "call", "portcall", "signal", "error",
    "syserror", "xerror", "start", "join", "apply", "callx", "portcallx", "signalx", "errorx",
    "syserrorx", "startx", "fork", "joinx", "index", "dindex", "seqindex", "reloc", "construct",
    "union", "rowcons", "sequence", "listcons", "substx", "ifx", "casex", "bindx", "assignx",
    "extractx", "or", "and", "relE", "relN", "relL", "relGE", "relG", "relLE", "in", "notin",
    "plus", "minus", "times", "div", "mod", "power", "dot", "cdot", "dollar", "create", "not",
    "uminus", "addr", "uparrow", "min", "max", "ord", "val", "abs", "all", "size", "first", "last",
    "pred", "succ", "arraydesc", "length", "base", "loophole", "nil", "new", "void", "clit", "llit",
    "cast", "check", "float", "pad", "chop", "safen", "syscallx", "narrow", "istype", "openx",
    "mwconst", "cons", "atom", "typecode", "stringinit", "textlit", "signalinit", "procinit",
    "intOO", "intOC", "intCO", "intCC", "thread", "none", "exlist", "initlist", "ditem", "lengthen",
    "shorten", "self", "gcrt", "proccheck", "entry", "internal", "invalid", NULL,
    // clang-format on
};

const struct mob_dialect mob_dialect = {
    .format = "mob",
    .title = "Mob",
    .machine = &cedar_machine,
    .word = MOB_WORD,
    .frame_start = 128,
    .page = 16,
    .no_body = MOB_NO_OFFSET,
    .stamp_digits = 16,
    .link_kinds = link_kinds,
    .operators = {{KEY_op, ONE_OF(operators)},
                  COUNT(operators) - 1,
                  .after_types = 37,
                  .body = 40,
                  .block = 43,
                  .first_loop = 52,
                  .first_expression = 94,
                  .none = 185,
                  .initlist = 187},
    .table_count = 17,
    .tables = {MOB_STRINGS, MOB_CONFIGURATIONS, MOB_MODULES, MOB_IMPORTS, MOB_EXPORTS,
               MOB_VARIABLES, MOB_SEGMENTS, MOB_FILES, MOB_SPACES, MOB_INSTANCES, MOB_TYPES,
               MOB_TYPE_MAP, MOB_FRAME_PACKS, MOB_LINKS, MOB_LITERAL_FRAGMENTS, MOB_TYPE_FRAGMENTS,
               MOB_RUNTIME},
};

#define LAYOUTS(...)                                                                               \
    .layouts = (const struct mob_layout *const[])                                                  \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }
#define NESTED(tag) LAYOUTS(&mob_##tag##_layout), .nested = true

const struct mob_table_facts mob_tables[MOB_TABLE_COUNT] = {
    [MOB_STRINGS] = {"string table", "strings"},
    [MOB_CONFIGURATIONS] = {"configuration table", "configurations",
                            LAYOUTS(&mob_configuration_layout)},
    [MOB_MODULES] = {"module table", "modules", LAYOUTS(&mob_module_layout)},
    [MOB_IMPORTS] = {"import table", "imports", LAYOUTS(&mob_import_layout)},
    [MOB_EXPORTS] = {"export table", "exports", LAYOUTS(&mob_export_layout)},
    [MOB_VARIABLES] = {"external variable table", "variables", NESTED(variables)},
    [MOB_SEGMENTS] = {"segment table", "segments", NESTED(segment)},
    [MOB_FILES] = {"file table", "files", NESTED(file)},
    [MOB_SPACES] = {"space table", "spaces", NESTED(spaces)},
    [MOB_INSTANCES] = {"name table", "instances", NESTED(instance)},
    [MOB_TYPES] = {"type table", "exported_types", NESTED(type_id)},
    [MOB_TYPE_MAP] = {"type map", "type_map", NESTED(type_mapping)},
    [MOB_FRAME_PACKS] = {"frame pack table", "frame_packs", NESTED(frame_pack)},
    [MOB_LINKS] = {"link fragment table", "link_fragments", NESTED(link_fragment)},
    [MOB_LITERAL_FRAGMENTS] = {"literal fragment table", "literal_fragments",
                               NESTED(literal_fragment)},
    [MOB_TYPE_FRAGMENTS] = {"type fragment table", "type_fragments", NESTED(type_fragment)},
    [MOB_ENTRY_VECTORS] = {"entry table", "entry_vectors", NESTED(entry_vector)},
    [MOB_ATOMS] = {"atom table", "atoms", NESTED(word)},
    [MOB_ATOM_NAMES] = {"table of atoms' names", "atom_names", NESTED(word)},
    [MOB_RUNTIME] = {"run-time block", "runtime"},

    [MOB_HASH_VECTOR] = {"hash vector", "buckets", LAYOUTS(&mob_bucket_layout)},
    [MOB_NAMES] = {"hash table", "names", LAYOUTS(&mob_name_layout), .tag = MOB_NAME_TAG,
                   .null_at_start = true},
    [MOB_NAME_TEXT] = {"text of the names", "strings"},
    [MOB_OUTER_PACKS] = {"outer pack table", "outer_packs", NESTED(outer_pack)},
    [MOB_INNER_PACKS] = {"inner pack table", "inner_packs", NESTED(word)},
    [MOB_CONSTANTS] = {"constant table", "constants",
                       LAYOUTS(&mob_constant_layout, &mob_word_layout), .nested = true},
    [MOB_SYMBOLS] = {"symbol table", "symbols",
                     LAYOUTS(&mob_identifier_layout, &mob_record_type_layout, &mob_ref_type_layout,
                             &mob_transfer_type_layout, &mob_subrange_type_layout,
                             &mob_enumerated_type_layout, &mob_array_type_layout,
                             &mob_linked_record_type_layout, &mob_mode_type_layout,
                             &mob_signed_type_layout, &mob_basic_type_layout, &mob_long_type_layout,
                             &mob_unsigned_type_layout, &mob_real_type_layout,
                             &mob_descriptor_type_layout, &mob_interface_type_layout,
                             &mob_union_type_layout, &mob_sequence_type_layout,
                             &mob_relative_type_layout, &mob_opaque_type_layout,
                             &mob_zone_type_layout, &mob_any_type_layout, &mob_nil_type_layout),
                     .tag = MOB_SYMBOL_TAG, .null_at_start = true},
    [MOB_CONTEXTS] = {"context table", "contexts",
                      LAYOUTS(&mob_simple_context_layout, &mob_included_context_layout,
                              &mob_imported_context_layout, &mob_nil_context_layout),
                      .null_at_start = true},
    [MOB_DIRECTORY] = {"module directory", "directory", LAYOUTS(&mob_directory_entry_layout)},
    [MOB_BODIES] = {"body table", "bodies",
                    LAYOUTS(&mob_procedure_layout, &mob_internal_procedure_layout,
                            &mob_block_layout, &mob_internal_block_layout)},
    [MOB_EXTENSIONS] = {"extension table", "extensions", NESTED(extension)},
    [MOB_TREES] = {"tree table", "trees", NESTED(node), .null_at_start = true},
    [MOB_LITERALS] = {"literal table", "literals",
                      LAYOUTS(&mob_word_literal_layout, &mob_long_literal_layout), .nested = true,
                      .tag = MOB_LITERAL_TAG},
    [MOB_STRING_LITERALS] = {"string literal table", "string_literals",
                             LAYOUTS(&mob_string_literal_layout, &mob_string_copy_layout,
                                     &mob_heap_string_layout, &mob_word_layout),
                             .nested = true, .tag = MOB_STRING_TAG},
    [MOB_ENTRY_MAP] = {"entry map", "entry_map", NESTED(word)},
    [MOB_SPARE] = {"spare block", "spare", NESTED(word)},
};

const struct mob_field *mob_refine_namee(const struct mob_record *record, size_t index)
{
    static const struct mob_field items[] = {{KEY_item, TO(CONFIGURATIONS)},
                                             {KEY_item, TO(MODULES)},
                                             {KEY_item, TO(IMPORTS)},
                                             {KEY_item, TO(EXPORTS)}};
    return &items[(uint64_t)mob_slots(record)[index - 1].number % COUNT(items)];
}

// An expression's node gives its type, one that opens a scope its body, and a statement its place
// in the source.
const struct mob_field *mob_refine_node(const struct mob_record *record, size_t index)
{
    enum { FIRST_TYPE_OPERATOR = 4, LOOP_OPERATORS = 3 };
    static const struct mob_field type = {KEY_type, MAYBE(SYMBOLS)},
                                  body = {KEY_body, MAYBE(BODIES)},
                                  position = {KEY_source_position, NUMBER};
    const struct mob_node *node = (const struct mob_node *)record;
    const struct mob_operators *at = &dialect_of(record)->operators;
    if (&mob_slots(record)[index] == &node->op)
        return &at->field;
    int64_t code = node->op.number;
    if (code == at->body || code == at->block ||
        (code >= at->first_loop && code < at->first_loop + LOOP_OPERATORS))
        return &body;
    if (code >= FIRST_TYPE_OPERATOR && code < at->after_types)
        return &type;
    return code >= at->first_expression && code != at->none && code != at->initlist ? &type
                                                                                    : &position;
}
