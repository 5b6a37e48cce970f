#include "convert/bag/tags.h"

#include "convert/bag/catalogue.h"
#include "convert/store/original.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

bool bag_has(struct job *job, const char *bag, const char *name)
{
    struct stat status;
    return lstat(format_text(job, "%s/%s", bag, name), &status) == 0;
}

bool is_tag_manifest(const char *path)
{
    return fnmatch("tagmanifest-*.txt", path, FNM_PATHNAME) == 0;
}

bool in_folder(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return !strncmp(path, folder, length) && (!path[length] || path[length] == '/');
}

struct inner_visit {
    size_t prefix;
    file_visitor *visit;
    void *context;
};

static void visit_inner(void *context, const char *path, const struct stat *status)
{
    const struct inner_visit *call = context;
    const char *inner = path + call->prefix + strspn(path + call->prefix, "/");
    if (!in_folder(inner, BAG_DRAFT) && !in_folder(inner, "lost+found"))
        call->visit(call->context, inner, status);
}

void visit_bag(struct job *job, const char *bag, const char *folder, file_visitor *visit,
               void *context)
{
    if (bag_has(job, bag, folder))
        visit_files(job, format_text(job, "%s/%s", bag, folder), NULL, visit_inner,
                    &(struct inner_visit){strlen(bag), visit, context});
}

static void close_stream(void *stream)
{
    fclose(stream);
}

static void free_text(void *text)
{
    free(*(char **)text);
}

bool read_tag_file(struct job *job, const char *bag, const char *name,
                   void (*take)(void *context, char *line), void *context)
{
    const char *path = format_text(job, "%s/%s", bag, name);
    struct stat status;
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (!stream)
        return false;
    job_defer(job, close_stream, stream);
    char **text = NEW(job, char *);
    job_defer(job, free_text, text);
    size_t room = 0;
    for (ssize_t length; (length = getline(text, &room, stream)) > 0;) {
        char *end = *text + length;
        for (char *nul = *text; (nul = memchr(nul, 0, end - nul));)
            *nul = '?';
        end -= end[-1] == '\n';
        end -= end > *text && end[-1] == '\r';
        *end = 0;
        for (char *rest = *text; rest;) {
            char *line = rest;
            if ((rest = strchr(rest, '\r')))
                *rest++ = 0;
            take(context, line);
        }
    }
    return !ferror(stream);
}

const char *info_value(const char *line, const char *label)
{
    static const char blanks[] = " \t";
    if (strncasecmp(line, label, strlen(label)) != 0)
        return NULL;
    line += strlen(label);
    line += strspn(line, blanks);
    return *line == ':' ? line + 1 + strspn(line + 1, blanks) : NULL;
}

bool names_our_agent(const char *line)
{
    static const char name[] = "objlift ";
    const char *agent = info_value(line, INFO_AGENT);
    return agent && !strncmp(agent, name, strlen(name));
}

// A manifest spells three characters as in a URL.
static const char *const spellings[] = {"%0A\n", "%0D\r", "%25%"};
enum { SPELLING = 3 };

static const char *decode_path(struct job *job, const char *text)
{
    char *path = allocate(job, strlen(text) + 1, 1);
    for (char *end = path; *text;) {
        size_t i = *text == '%' ? 0 : COUNT(spellings);
        while (i < COUNT(spellings) && strncasecmp(text, spellings[i], SPELLING) != 0)
            i++;
        *end++ = *(i < COUNT(spellings) ? spellings[i] + SPELLING : text);
        text += i < COUNT(spellings) ? SPELLING : 1;
    }
    return path;
}

void add_manifest_line(struct buffer *text, const char *digest, const char *path)
{
    buffer_printf(text, "%s  ", digest);
    for (; *path; path++) {
        size_t i = 0;
        while (i < COUNT(spellings) && spellings[i][SPELLING] != *path)
            i++;
        buffer_add(text, i < COUNT(spellings) ? spellings[i] : path,
                   i < COUNT(spellings) ? SPELLING : 1);
    }
    buffer_add_text(text, "\n");
}

struct manifest_reader {
    struct job *job;
    struct manifest manifest;
    size_t line;
};

static void take_manifest_line(void *context, char *line)
{
    struct manifest_reader *reader = context;
    struct manifest *manifest = &reader->manifest;
    struct job *job = reader->job;
    size_t digits = strspn(line, "0123456789abcdefABCDEF"), blanks = strspn(line + digits, " \t");
    reader->line++;
    if (digits != DIGEST_DIGITS || !blanks || !line[digits + blanks]) {
        if (*line)
            APPEND(job, manifest->flaws,
                   format_text(job, "line %zu is not a digest and a path", reader->line));
        return;
    }
    for (size_t i = 0; i < digits; i++)
        line[i] = tolower((unsigned char)line[i]);
    struct listed *file = NEW(job, struct listed);
    *file = (struct listed){decode_path(job, line + digits + blanks), copy_text(job, line, digits)};
    if (map_find_text(&manifest->by_path, file->path)) {
        APPEND(job, manifest->flaws, format_text(job, "%s is listed twice", file->path));
        return;
    }
    map_set_text(&manifest->by_path, file->path, file);
    APPEND(job, manifest->files, file);
}

struct manifest read_manifest(struct job *job, const char *bag, const char *name)
{
    struct manifest_reader reader = {job, .manifest.by_path.job = job};
    reader.manifest.present = read_tag_file(job, bag, name, take_manifest_line, &reader);
    return reader.manifest;
}

bool vouches_for(struct job *job, const struct manifest *manifest, const char *bag,
                 const char *path)
{
    const struct listed *file = map_find_text(&manifest->by_path, path);
    struct fixity fixity;
    return file && !fixity_of_file(format_text(job, "%s/%s", bag, path), -1, &fixity) &&
           !strcmp(fixity.digest, file->digest);
}

struct signs {
    const char *bag;
    bool found;
};

static void find_agent(void *signs, char *line)
{
    ((struct signs *)signs)->found |= names_our_agent(line);
}

static void find_entry(void *signs, const struct entry *entry, const char *line)
{
    (void)entry, (void)line;
    ((struct signs *)signs)->found = true;
}

static void require_original(void *job)
{
    embedded_original(job, read_file(job, ((struct job *)job)->file));
}

static void find_object(void *context, const char *path, const struct stat *status)
{
    struct signs *signs = context;
    const char *suffix = strrchr(path, '.');
    if (signs->found || !status || !S_ISREG(status->st_mode) || !same_text(suffix, ".elf"))
        return;
    struct job *job = job_new(NULL);
    job->file = format_text(job, "%s/%s", signs->bag, path);
    signs->found = attempt(job, require_original, job);
    job_free(job);
}

// Any one of the signs may be what was lost. Another maker's bag may hold our ELF files too, but
// then its bag-info.txt does not name us.
bool is_our_bag(struct job *job, const char *bag)
{
    struct signs signs = {bag, bag_has(job, bag, BAG_UNFINISHED)};
    bool has_info = read_tag_file(job, bag, BAG_INFO, find_agent, &signs);
    if (!signs.found)
        read_catalogue(job, bag, find_entry, &signs);
    if (!signs.found && !has_info && bag_has(job, bag, BAG_DECLARATION))
        visit_bag(job, bag, BAG_PAYLOAD, find_object, &signs);
    return signs.found;
}
