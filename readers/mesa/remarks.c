// The lines that `info` adds: what the file imports and exports, from which files, at which stamps.
#include "readers/mesa/reader.h"

#include "ir/support/buffer.h"

#include <inttypes.h>

static const char *file_text(const struct mob_reader *reader, const struct mob_file *file)
{
    if (!file || &file->record == reader->space->self)
        return file ? "this file" : "no file";
    return format_text(reader->job, "file %s, version %s", file->name.text,
                       mob_stamp_text(reader->space, file->version.number));
}

static const char *name_text(const struct map *instances, const void *record)
{
    const struct mob_instance *instance = map_find_pointer(instances, record);
    const char *name = mob_slots(record)->text;
    return instance ? format_text(instances->job, "%s as %s", name, instance->name.text) : name;
}

static const char *items_text(struct job *job, const struct mob_record *interface)
{
    struct buffer text = {.job = job};
    EACH (item, interface->items)
        if (note_of(item)->symbol)
            buffer_printf(&text, "%s %s", text.size ? "," : ":", note_of(item)->symbol->name);
    return buffer_text(&text);
}

static const char *place_of(const struct map *instances, const void *configuration)
{
    return configuration
               ? format_text(instances->job, " in %s", name_text(instances, configuration))
               : "";
}

static void remark_on_segment(struct mob_reader *reader, const struct mob_module *module,
                              const struct mob_segment *segment, const char *what)
{
    if (segment && segment->file.record && segment->file.record != reader->space->self)
        add_remark(reader->module, "the %s segment of %s lies in another file: %s", what,
                   module->name.text, file_text(reader, segment->file.record));
}

static void remark_on_parts(struct mob_reader *reader, const struct map *instances)
{
    EACH (record, reader->space->tables[MOB_CONFIGURATIONS]) {
        const struct mob_configuration *configuration = (struct mob_configuration *)record;
        add_remark(reader->module, "configuration %s%s, from %s", name_text(instances, record),
                   place_of(instances, configuration->parent.record),
                   file_text(reader, configuration->file.record));
    }
    EACH (record, reader->space->tables[MOB_MODULES]) {
        const struct mob_module *module = (struct mob_module *)record;
        add_remark(reader->module, "module %s%s, from %s", name_text(instances, record),
                   place_of(instances, module->configuration.record),
                   file_text(reader, module->file.record));
        remark_on_segment(reader, module, module->code_segment.record, "code");
        remark_on_segment(reader, module, module->symbol_segment.record, "symbol");
    }
}

void mob_add_remarks(struct mob_reader *reader)
{
    const mob_records *tables = reader->space->tables;
    const struct mob_header *header = (struct mob_header *)reader->space->header;
    struct module *module = reader->module;
    struct map instances = {.job = reader->job}, mentioned = instances;
    EACH (instance, tables[MOB_INSTANCES])
        if (((struct mob_instance *)instance)->item.record)
            map_set_pointer(&instances, ((struct mob_instance *)instance)->item.record, instance);
    add_remark(module, "%s, %s",
               tables[MOB_CONFIGURATIONS].count ? "bound configuration"
               : header->definitions.number     ? "interface"
                                                : "program module",
               reader->form->title);
    const struct mob_space *space = reader->space;
    add_remark(module, "version %s, creator %s%s", mob_stamp_text(space, header->version.number),
               mob_stamp_text(space, header->creator.number),
               mob_has(header, &header->source_version)
                   ? format_text(reader->job, ", source version %s",
                                 mob_stamp_text(space, header->source_version.number))
                   : "");
    remark_on_parts(reader, &instances);
    for (enum mob_table table = MOB_MODULES; table <= MOB_EXPORTS; table++) {
        EACH (record, tables[table]) {
            void *file = table == MOB_MODULES   ? ((struct mob_module *)record)->file.record
                         : table == MOB_IMPORTS ? ((struct mob_import *)record)->file.record
                                                : ((struct mob_export *)record)->file.record;
            map_set_pointer(&mentioned, file, record);
            if (table != MOB_MODULES)
                add_remark(module, "%s %s, from %s%s", table == MOB_IMPORTS ? "imports" : "exports",
                           name_text(&instances, record), file_text(reader, file),
                           items_text(reader->job, record));
        }
    }
    EACH (file, tables[MOB_FILES])
        if (!map_find_pointer(&mentioned, file))
            add_remark(module, "also depends on %s", file_text(reader, (struct mob_file *)file));
}
