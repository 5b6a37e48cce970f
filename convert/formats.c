#include "convert/formats.h"

#include "convert/load/foreign.h"
#include "ir/check.h"
#include "ir/schema.h"

#include <string.h>

static const char *const multics_corrected[] = {
    "symbol *: size *", "*: code.size *",          "*: type procedure* != unknown",
    "* != *call(at(*",  "*: attributes.* != none", "*: data * != none",
    "*: size 72 != 36", "*: *.size 72 != 36",      NULL};

// A structure in the segment was taken for a procedure.
static const char *const table_corrected[] = {"*: only in the ELF",
                                              "symbol *: kind *",
                                              "symbol *: binding *",
                                              "*: code.*",
                                              "*: entry *",
                                              "*: attributes.*",
                                              NULL};

static const char *const deck_corrected[] = {"relocation *: addend 0 != *", "section *: contents*",
                                             "*: attributes.* != none", NULL};

// Procedures had other extents, fewer entries were decoded, and a common block had another type.
static const char *const mcp_corrected[] = {"symbol *: offset *",
                                            "symbol *: size *",
                                            "symbol *: place *",
                                            "symbol *: section *",
                                            "*: code.*",
                                            "*: entry *",
                                            "*: attributes.*",
                                            "*: type *descriptor_pair*",
                                            NULL};

// Constants lacked their values or their bias, a captured variable was put in the frame, and a
// context could take the identifiers of another.
static const char *const mob_corrected[] = {"*: kind constant != data",
                                            "*: kind data != constant",
                                            "*: value *",
                                            "*: data *",
                                            "*: location *",
                                            "*incomplete true != *",
                                            "*: only in the ELF",
                                            NULL};

// Formats with a sure mark come first, and those known only by their shape last.
const struct format formats[] = {
    {"elf", "objlift ELF file", ".elf", NULL, detect_elf, read_elf, write_elf},
    {"json", "objlift JSON model", ".json", NULL, detect_json, read_json, write_json},
    {"mob", "Cedar Mob", ".mob", &cedar_machine, detect_mob, read_mob, write_mob, mesa_key_kinds,
     mob_corrected, .upgrade = upgrade_mob},
    {"bcd", "Mesa BCD", ".bcd", &mesa_machine, detect_bcd, read_bcd, write_bcd, mesa_key_kinds},
    {"load-module", "S/370 load module", ".load", &s370_machine, detect_load_module,
     read_load_module, write_load_module, deck_key_kinds, .settings = load_module_settings},
    {"multics", "Multics object segment", ".multics", &multics_machine, detect_multics,
     read_multics, write_multics, multics_key_kinds, multics_corrected},
    {"deck", "S/370 object deck", ".obj", &s370_machine, detect_deck, read_deck, write_deck,
     deck_key_kinds, deck_corrected, .upgrade = upgrade_deck},
    {"mcp", "Unisys MCP codefile", ".code", &mcp_machine, detect_mcp, read_mcp, write_mcp,
     mcp_key_kinds, mcp_corrected, .upgrade = upgrade_mcp},
    {"bindinfo", "Unisys MCP BindInfo", ".bindinfo", &mcp_machine, detect_bindinfo, read_bindinfo,
     write_bindinfo, mcp_key_kinds, mcp_corrected, .upgrade = upgrade_mcp},
    {"multics-1966", "Multics segment symbol table of 1966", ".symbol", &multics_machine,
     detect_multics_1966, read_multics_1966, write_multics_1966, multics_1966_key_kinds,
     table_corrected},
    {0},
};

const struct format *find_format(const char *name)
{
    for (const struct format *format = formats; format->name; format++)
        if (!strcmp(format->name, name))
            return format;
    return NULL;
}

const struct format *detect_format(struct bytes file)
{
    for (const struct format *format = formats; format->name; format++)
        if (format->detect(file))
            return format->machine == &s370_machine && unread_ibm_format(file) ? NULL : format;
    return NULL;
}

void apply_machine_keys(struct module *module, bool strict)
{
    key_kinds *keys[COUNT(formats)];
    size_t count = 0;
    for (const struct format *format = formats; format->name; format++)
        if (format->machine == module->machine)
            keys[count++] = format->keys;
    apply_keys(module, keys, count, strict);
}

static void measure_type(void *module, const struct schema *schema, void *entity)
{
    if (schema == &type_schema)
        remember_size(((struct module *)module)->machine, entity);
}

struct module *read_as(struct job *job, const struct format *format, struct bytes file,
                       const struct read_options *options)
{
    end_stage(job); // a writer's, if this reads its output back
    struct module *module = format->read(job, file, options);
    end_stage(job);
    check_module(module);
    walk_module(module, measure_type, module);
    if (!format->machine)
        apply_machine_keys(module, format->read == read_json);
    const struct format *native = module->format ? find_format(module->format) : NULL;
    if (format->read == read_json && native && native->upgrade &&
        native->machine == module->machine)
        native->upgrade(module);
    return module;
}
