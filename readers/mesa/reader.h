// The reader of Mobs and BCDs works in two steps. The first reads every table into the graph of
// records that formats/mesa/record.h describes. The second lifts the graph into the model, and
// gives each record a home there: an entity, or a place inside the attributes and origin of another
// record.
#ifndef READERS_MESA_READER_H
#define READERS_MESA_READER_H

#include "formats/mesa/defaults.h"
#include "formats/mesa/items.h"
#include "formats/mesa/mob/form.h"

struct mob_reader {
    struct job *job;
    struct module *module;
    const struct mob_form *form;
    struct cursor file;
    int64_t budget; // bytes that tables may still take: they cannot all overlap
    struct mob_space *space;
    struct mob_record *runtime; // its header, if there is one
    mob_records runtime_lists;

    int64_t code_followed; // bytes
    struct map code_bases; // a BCD's modules, by the place of their code in the file
    struct map labels;     // how often each stem has been used
    LIST(struct value **) attributes, origins; // of all entities
};

struct bcd_code;

// What the reader knows of a record beyond its fields.
struct mob_note {
    int64_t place; // in the file
    const char *label;
    bool housed;
    bool again;         // a name whose text came before
    bool for_type;      // a context whose identifiers suit a type that has it
    bool for_arguments; // of a procedure
    bool neutral;       // a literal that is some constant's value or data
    bool dissolved;     // an argument record or tag that is no entity
    bool held;          // a variant part or arm that only its record leads to
    bool has_rows;      // a body whose steps are line rows
    bool measured;
    enum { UNSEEN, ON_THE_WAY, SEEN } visit;

    unsigned suited;     // an enum mob_place: what a context's type makes of its identifiers
    unsigned type_count; // how many types have the context
    unsigned type_uses;  // of a type, in the model
    void *owner;         // the type that lists a context's identifiers
    struct scope *scope; // of a body, context, configuration or directory entry
    struct unit *unit;   // of a module, segment or link fragment
    struct symbol *symbol;
    union {
        struct section *section;    // of a code segment
        struct bcd_code *code;      // of a BCD's module, and of the header of its symbol segment
        struct mob_link_place link; // of a link
        struct range range;         // of a body's code
    };

    struct mob_context *list;        // that an identifier is in
    struct mob_extension *extension; // of an identifier
    struct mob_identifier *namer;    // the only name of a type, which then bears it
    struct mob_identifier *field;    // beside which a variant part's or sequence's tag stands
    struct mob_identifier *tag;      // of that field
    void *usual_type;                // of an identifier
    struct type *type;
    int64_t width; // that all fields of a small type have, or -1 if they differ
    int64_t base;  // where the offsets of an arm's context count from in the model
    int64_t bits;
};

static inline struct mob_note *note_of(const void *record)
{
    return ((const struct mob_record *)record)->note;
}

// The usual target of an index where the writer would make up a record. No index leads to it.
static inline void *mob_made_up(const void *record)
{
    return ((const struct mob_record *)record)->space->header;
}

// file.c: the steps that both formats take, in this order. `at` is the place of the directory.
struct mob_reader mob_open(struct job *job, struct bytes file, const struct mob_dialect *dialect);
void mob_read_tables(struct mob_reader *reader, int64_t at);
bool mob_holds_symbols(const struct mob_segment *segment);
struct module *mob_lift_file(struct mob_reader *reader);

// records.c. Places and sizes count bytes.
void *mob_read_record(struct mob_reader *reader, struct mob_space *space,
                      const struct cursor *cursor, int64_t at, const struct mob_layout *layout);
struct cursor mob_table_window(struct mob_reader *reader, const struct cursor *cursor, int64_t at,
                               int64_t size, const char *title);
// Adds the record at that place to its table, and returns the place after it.
int64_t mob_read_next(struct mob_reader *reader, struct mob_space *space, enum mob_table table,
                      const struct cursor *cursor, int64_t at, const struct mob_layout *layout);
void mob_read_table(struct mob_reader *reader, struct mob_space *space, enum mob_table table,
                    const struct cursor *cursor, int64_t at);
void mob_refuse_overlaps(const struct mob_reader *reader);
const struct mob_layout *mob_find_layout(const struct mob_space *space, enum mob_table table,
                                         const struct cursor *cursor, int64_t at);
void *mob_record_at(const struct mob_space *space, enum mob_table table, int64_t at);
void mob_resolve(struct mob_reader *reader, struct mob_record *record, struct mob_space *symbols);
void mob_resolve_identifier(struct mob_reader *reader, struct mob_identifier *identifier);
struct value *mob_keep_place(struct mob_record *header, const char *key, int64_t at, int64_t size);
_Noreturn void mob_fail(const struct mob_reader *reader, const void *record, const char *format,
                        ...) PRINTF(3, 4);

// names.c
void mob_read_strings(struct mob_reader *reader, const struct cursor *cursor);
void mob_read_names(struct mob_reader *reader, struct mob_space *space,
                    const struct cursor *cursor);
void mob_keep_names(struct mob_reader *reader, struct mob_space *space);
void mob_keep_name_place(struct mob_record *record, const char *key, const struct mob_record *name);

// segment.c
void mob_read_segment(struct mob_reader *reader, struct mob_segment *segment);

// mob/runtime.c
void mob_read_runtime(struct mob_reader *reader, const struct cursor *cursor);
void mob_lift_runtime(struct mob_reader *reader);

// bcd/read.c and bcd/lines.c
void bcd_keep_padding(struct mob_reader *reader);
void bcd_read_line_table(struct mob_reader *reader, struct mob_space *space,
                         const struct cursor *segment, const struct mob_segment_trailer *trailer);

// bcd/code.c. The first finds the module's code, before anything else of it is lifted.
void bcd_find_code(struct mob_reader *reader, struct mob_module *module);
// The code of a procedure or catch phrase, whose symbol then has that name. `code` may be NULL.
struct range bcd_place_body(const struct bcd_code *code, const struct mob_body *body,
                            const char *name);
void bcd_place_block(struct scope *scope, const struct mob_block *block);
void bcd_place_symbol(struct bcd_code *code, struct symbol *symbol, int64_t entry);
void bcd_lift_code(struct mob_reader *reader, struct mob_module *module, struct mob_module *usual);

// attributes.c
void *mob_usual(const void *record) FRESH;
void mob_keep(struct mob_reader *reader, void *any, void *usual);
void mob_keep_class(void *any, const struct mob_layout *usual);
void mob_keep_reference(struct mob_reader *reader, void *record, const char *key, void *target);
void mob_keep_rest(struct mob_reader *reader, struct mob_space *space, enum mob_table table);
void mob_house(struct mob_reader *reader, void *record, struct value **attributes,
               struct value **origin);
void mob_nest(void *parent, const char *key, void *record);
// Nests the record in `slot` if it has no home yet, and returns whether it did. `expected` says
// whether the writer would make one unasked.
bool mob_adopt(struct mob_reader *reader, void *parent, const char *key,
               const struct mob_slot *slot, struct mob_slot *usual, bool expected);
// Marks a nested record that the writer would not make unasked.
void mob_want(struct mob_reader *reader, void *record);
struct mob_record *mob_holder(struct mob_space *space) FRESH;
const char *mob_label(struct mob_reader *reader, void *any) FRESH;
void mob_tidy(struct mob_reader *reader);

// modules.c, items.c and remarks.c
void mob_lift_modules(struct mob_reader *reader);
void mob_lift_items(struct mob_reader *reader); // after the modules' fragments have their homes
void mob_add_remarks(struct mob_reader *reader);

// scopes.c: makes the unit's scopes, variables and types from a symbol segment.
void mob_lift_symbols(struct mob_reader *reader, struct mob_space *space, struct unit *unit);

#endif
