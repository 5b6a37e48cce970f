// Lowering one unit into a symbol segment: scopes.c, identifiers.c and types.c.
//
// Records are made first, with their usual values and the indexes that the model's structure gives.
// An identifier's attributes wait until the end, since the identifier for a type's name may be
// needed before the variable that declares it is met.
#ifndef WRITERS_MESA_SYMBOLS_H
#define WRITERS_MESA_SYMBOLS_H

#include "writers/mesa/writer.h"

// A type whose record has been made, and waits for its parts.
struct pending {
    const struct type *type;
    struct mob_record *record;
    int64_t base; // where the offsets of its fields count from
};

struct lowerer {
    struct mob_writer *writer;
    struct job *job;
    struct mob_space *space;
    const struct unit *unit;
    struct map types;                   // the record that refers to each
    struct map signatures;              // the first scope with each procedure type
    struct map listed;                  // the types with an identity
    struct map scope_types, procedures; // each procedure scope's type and identifier
    LIST(struct pending) pending;
    size_t filled;
    mob_records identifiers; // in the order of their contexts
    mob_records names;       // made for named types
    struct map interfaces;   // contexts for declarations that are added, by interface
    void *unknown_procedure; // their type
    int64_t entries, frame_end;
};

// scopes.c
struct mob_context *mob_add_context(struct lowerer *l, const void *holder, int64_t level,
                                    void *module) FRESH;
struct mob_directory_entry *mob_add_entry(struct lowerer *l, const char *name) FRESH;

// identifiers.c
struct mob_identifier *mob_add_identifier(struct lowerer *l) FRESH;
void mob_declare(struct lowerer *l, struct mob_identifier *identifier,
                 const struct variable *variable);
struct mob_identifier *mob_lower_variable(struct lowerer *l, const struct variable *variable) FRESH;
struct variable *mob_hidden_variable(struct job *job, const struct value *attributes,
                                     const struct value *origin, const char *key,
                                     enum variable_kind kind) FRESH;
// An identifier that is no entity, with its facts under `key` in the holder's.
struct mob_identifier *mob_lower_hidden(struct lowerer *l, const void *holder, const char *key,
                                        enum variable_kind kind, const struct type *type) FRESH;
void mob_enter(struct lowerer *l, struct mob_context *context, struct mob_identifier *identifier);
void mob_close_context(struct mob_context *context);
void mob_give_type(struct lowerer *l, struct mob_identifier *identifier, int64_t base);
void mob_apply_identifier(struct lowerer *l, struct mob_identifier *identifier);
void mob_finish_identifier(struct lowerer *l, struct mob_identifier *identifier);

// types.c
void *mob_lower_type(struct lowerer *l, const struct type *type, int64_t base);
bool mob_has_own_name(const struct mob_space *space, const struct type *type);
void mob_fill_types(struct lowerer *l);
void mob_finish_types(struct lowerer *l);

// procedures.c
void mob_fill_signature(struct lowerer *l, const struct type *type,
                        struct mob_transfer_type *signature);

#endif
