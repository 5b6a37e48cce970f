// Lifting one symbol segment: scopes.c, identifiers.c and types.c.
//
// Entities are made first, in an order that follows what the records mean and not where they
// stand. Then each record in turn is compared with what is usual for its entity.
#ifndef READERS_MESA_SYMBOLS_H
#define READERS_MESA_SYMBOLS_H

#include "readers/mesa/reader.h"

// A record that waits for that comparison. The usual one has its names and indexes, unless it is
// an identifier.
struct lifted {
    struct mob_record *record, *usual;
    const struct type *type;
    const variable_list *arguments;
};

struct lifter {
    struct mob_reader *reader;
    struct job *job;
    struct mob_space *space;
    struct unit *unit;
    mob_records types; // in the order of finding
    size_t types_filled;
    LIST(struct lifted) lifted;
    const struct mob_identifier *plain_identifier; // the start of each usual one
    struct map signatures; // the scope that has the say on each one's parameters
    struct map frameless;  // scopes
    bool steps_known;      // a BCD's line table follows from the unit's lines
    int64_t copies_left;   // shared parameters are copied, but not without end
};

// scopes.c
void *mob_lifted(struct lifter *l, void *record) FRESH; // returns the usual record, to be filled in
void mob_lift_context(struct lifter *l, void *holder, struct mob_context *context, int64_t level,
                      void *module);

// Whether the places of the scope's variables mean anything.
bool mob_has_frame(const struct lifter *l, const struct scope *scope);

// identifiers.c
enum mob_place { IN_SCOPE, IN_FRAME, IN_RECORD, IN_ARGUMENTS, IN_ENUMERATION, IN_VARIANTS };
struct variable *mob_lift_identifier(struct lifter *l, struct mob_identifier *identifier,
                                     enum mob_place place) FRESH;
void mob_lift_hidden(struct lifter *l, void *holder, const char *key,
                     struct mob_identifier *identifier, struct variable *variable);
void mob_lift_list(struct lifter *l, struct mob_context *context, variable_list *list,
                   enum mob_place place);
void mob_keep_identifier(struct lifter *l, struct mob_identifier *identifier);

// constants.c. The first says whether a literal is small enough for all its users to have a copy.
bool mob_may_repeat(const struct mob_record *literal);
void mob_lift_constants(struct lifter *l);

// bcd/lines.c: after the scopes have their code. Returns whether the rows say all that the steps
// do.
bool bcd_lift_lines(struct lifter *l);

// survey.c
void mob_survey_types(struct lifter *l);
// The pointer or descriptor that is made long, if nothing else uses it.
struct mob_record *mob_own_base(const struct mob_record *type);
struct mob_context *mob_context_of(const struct mob_record *type);
enum mob_place mob_place_in(const struct mob_record *type);
int64_t mob_base_of(const struct mob_context *context);
// Of variants or a sequence.
struct mob_identifier *mob_tag_of(const void *type);
struct mob_identifier *mob_stored_tag(const void *type);

// types.c
struct type *mob_type(struct lifter *l, void *any);
struct type *mob_derived_type(struct lifter *l, void *record);
void mob_lift_types(struct lifter *l);

// measure.c
int64_t mob_bits(struct mob_reader *reader, void *type);
int64_t mob_width(struct mob_reader *reader, void *type);
void mob_survey_width(struct mob_reader *reader, const struct mob_record *record);
void mob_refuse_type_cycles(struct mob_reader *reader, struct mob_record *type);
bool mob_bounds(struct mob_reader *reader, void *type, int64_t *lower, int64_t *upper);
int64_t mob_bias(void *type);
bool mob_is_signed(void *type);
bool mob_is_scalar(void *type);

// procedures.c
bool mob_lies_in_frame(const struct mob_identifier *parameter);
void mob_survey_signature(struct mob_transfer_type *signature);
void mob_lift_signature(struct lifter *l, struct mob_transfer_type *signature,
                        struct mob_transfer_type *usual, struct type *type);
void mob_lift_parameters(struct lifter *l, struct mob_transfer_type *signature,
                         struct scope *scope);

// The type as a field or frame slot of that many bits holds it.
struct type *mob_widen(struct lifter *l, void *record, struct type *type, int64_t bits);

static inline struct type *mob_widened(struct lifter *l, void *record, int64_t bits)
{
    return mob_widen(l, record, mob_type(l, record), bits);
}

#endif
