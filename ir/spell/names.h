// The names of the model's enumerations, as the JSON form, the dump and the ELF spell them.
// Each table is indexed by its enumeration and ends with NULL.
#ifndef IR_SPELL_NAMES_H
#define IR_SPELL_NAMES_H

extern const char *const section_kind_names[];
extern const char *const symbol_kind_names[];
extern const char *const symbol_binding_names[];
extern const char *const symbol_place_names[];
extern const char *const relocation_kind_names[];
extern const char *const scope_kind_names[];
extern const char *const language_names[];
extern const char *const type_kind_names[];
extern const char *const variable_kind_names[];
extern const char *const storage_names[];
extern const char *const passing_names[];

// The index of `name` in such a table, or -1.
int name_index(const char *const *names, const char *name);

#endif
