#include "ir/spell/sources.h"

#include <string.h>

const char *source_name(const struct source_file *file)
{
    const char *name = file->path ? file->path : "";
    for (const char *c = name; *c; c++)
        if (strchr("></\\", *c))
            name = c + 1;
    const char *member = strstr(name, "::"); // of a Multics archive
    return member ? member + 2 : name;
}

struct map version_folders(const struct module *module)
{
    struct job *job = module->job;
    struct map folders = {.job = job}, counts = {.job = job}, versions = {.job = job};
    EACH (unit, module->units) {
        for (size_t i = 0; i < unit->files.count && unit->lines.count; i++) {
            const struct source_file *file = unit->files.items[i];
            const char *name = source_name(file);
            const char *version = file->date ? format_text(job, "%s/%s", file->date, name) : NULL;
            const char *folder = version ? map_find_text(&versions, version) : "";
            if (!folder) {
                size_t *count = map_find_text(&counts, name);
                if (!count)
                    map_set_text(&counts, name, count = NEW(job, size_t));
                folder = ++*count > 1 ? format_text(job, "%zu/", *count) : "";
                map_set_text(&versions, version, (void *)folder);
            }
            if (*folder)
                map_set_pointer(&folders, file, (void *)folder);
        }
    }
    return folders;
}
