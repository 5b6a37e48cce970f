#include "convert/load/sources.h"

#include "convert/host/files.h"

#include <string.h>
#include <sys/stat.h>

folder_list source_folders(struct job *job, const struct arguments *arguments)
{
    folder_list folders = {0};
    EACH (given, arguments->options) {
        struct stat status;
        if (strcmp(given->option->name, "source-dir") != 0)
            continue;
        if (stat(given->value, &status) != 0 || !S_ISDIR(status.st_mode))
            fail(job, "the source folder %s does not exist", given->value);
        APPEND(job, folders, given->value);
    }
    const char *input = host_path(job, job->file);
    size_t length = base_name(input) - input;
    APPEND(job, folders, length ? copy_text(job, input, length) : ".");
    return folders;
}
