// On Multics, `ioa_` is short for `ioa_$ioa_`. A component defines each of its entries under each
// of its segment names. The dynamic linker also finds an entry under any other name of the segment,
// if the component of that name lacks it.
#include "convert/ask/xref.h"

#include "ir/support/text.h"
#include "writers/json/text.h"

#include <fnmatch.h>
#include <string.h>

#define WILD "*?[\\"

struct row {
    const char *role, *name, *file, *stored, *component;
    bool inside;
};

// A segment and the entries of all its components.
struct segment_entries {
    struct map entries;
    struct segment_entries *namesake;
};

const char *xref_clue(const struct xref *xref)
{
    const char *best = "", *at = xref->pattern ? xref->pattern : "";
    while (*at && *at != '[' && *at != '\\') {
        size_t length = 0;
        while (at[length] >= ' ' && at[length] <= '~' && !strchr(WILD "$\"", at[length]))
            length++;
        if (length > strlen(best))
            best = copy_text(xref->job, at, length);
        at += length ? length : 1;
    }
    return best;
}

static void print_row(struct xref *xref, struct job *job, const struct row *row)
{
    xref->rows++;
    if (!xref->json) {
        printf("%-7s  %-32s  %s%s%s%s\n", row->role, printable(job, row->name),
               printable(job, row->file), row->component ? "  " : "",
               printable(job, row->component), row->inside ? "  (bound inside)" : "");
        return;
    }
    struct value *record = NULL;
    struct buffer line = {.job = job};
    set_text(job, &record, "role", row->role);
    set_text(job, &record, "name", row->name);
    set_text(job, &record, "file", row->file);
    set_value(job, &record, "component", value_of_text(job, row->component));
    set_text(job, &record, "stored", row->stored);
    set_flag(job, &record, "inside", row->inside);
    add_compact_json(&line, record);
    puts(buffer_text(&line));
}

static bool matches(const char *pattern, const char *name, bool qualified)
{
    if (!strcmp(pattern, name) || fnmatch(pattern, name, 0) == 0)
        return true;
    const char *dollar = qualified ? strchr(name, '$') : NULL;
    size_t length = dollar ? (size_t)(dollar - name) : 0;
    return dollar && strlen(dollar + 1) == length && !strncmp(name, dollar + 1, length) &&
           fnmatch(pattern, dollar + 1, 0) == 0;
}

static bool has_name(const struct component *component, enum name_role role, const char *wanted)
{
    EACH (name, component->names[role])
        if (!strcmp(name, wanted))
            return true;
    return false;
}

static struct row row_for(const struct xref_object *object, const struct component *component,
                          enum name_role role, const char *name)
{
    return (struct row){role == ROLE_USES || role == ROLE_USES_INSIDE ? "uses" : "defines",
                        name,
                        object->file,
                        object->stored,
                        component->name,
                        role >= ROLE_DEFINES_INSIDE};
}

static void offer(struct xref *xref, struct job *job, const struct xref_object *object,
                  struct row row)
{
    if (matches(xref->pattern, row.name, object->qualified))
        print_row(xref, job, &row);
}

// For a whole name that no component has defined under a name of its own.
static void offer_under_other_names(struct xref *xref, struct job *job,
                                    const struct xref_object *object)
{
    const char *dollar = strchr(xref->pattern, '$'), *entry = dollar ? dollar + 1 : xref->pattern;
    const char *segment = dollar ? copy_text(job, xref->pattern, dollar - xref->pattern) : entry;
    bool named = false;
    EACH (component, object->components) {
        bool own = has_name(component, ROLE_NAMES, segment);
        if (own && has_name(component, ROLE_DEFINES, entry))
            return;
        named |= own;
    }
    EACH (component, object->components)
        if (named && has_name(component, ROLE_DEFINES, entry)) {
            struct row row =
                row_for(object, component, ROLE_DEFINES, format_text(job, "%s$%s", segment, entry));
            print_row(xref, job, &row);
        }
}

static void answer(struct xref *xref, struct job *job, const struct xref_object *object)
{
    struct buffer whole = {.job = job};
    EACH (component, object->components)
        for (enum name_role role = ROLE_DEFINES; role < ROLE_COUNT; role++)
            EACH (name, component->names[role]) {
                bool bare = role == ROLE_DEFINES && !strchr(name, '$') &&
                            component->names[ROLE_NAMES].count;
                if (!bare)
                    offer(xref, job, object, row_for(object, component, role, name));
                for (size_t i = 0; bare && i < component->names[ROLE_NAMES].count; i++) {
                    whole.size = 0;
                    buffer_add_text(&whole, component->names[ROLE_NAMES].items[i]);
                    buffer_add_text(&whole, "$");
                    buffer_add_text(&whole, name);
                    offer(xref, job, object, row_for(object, component, role, buffer_text(&whole)));
                }
            }
    if (object->qualified && !strpbrk(xref->pattern, WILD))
        offer_under_other_names(xref, job, object);
}

static const char *kept(struct xref *xref, const char *text)
{
    return text ? copy_text(xref->job, text, strlen(text)) : NULL;
}

static void remember(struct xref *xref, const struct xref_object *object)
{
    struct job *job = xref->job;
    struct map entries = {.job = job};
    struct xref_object lasting = {kept(xref, object->file), kept(xref, object->stored)};
    EACH (component, object->components) {
        struct component owner = {kept(xref, component->name)};
        EACH (name, component->names[ROLE_DEFINES])
            map_set_text(object->qualified && !strchr(name, '$') ? &entries : &xref->defined,
                         kept(xref, name), xref);
        EACH (name, component->names[ROLE_USES]) {
            if (object->qualified && *name == '*') // a variable that the linker makes
                continue;
            struct row *row = NEW(job, struct row);
            *row = row_for(&lasting, &owner, ROLE_USES, kept(xref, name));
            APPEND(job, xref->pending, row);
        }
    }
    EACH (component, object->components)
        EACH (name, component->names[ROLE_NAMES]) {
            struct segment_entries *segment = NEW(job, struct segment_entries);
            *segment = (struct segment_entries){entries, map_find_text(&xref->segments, name)};
            map_set_text(&xref->segments, kept(xref, name), segment);
        }
}

void xref_add(struct xref *xref, struct job *job, const struct xref_object *object)
{
    xref->defined.job = xref->segments.job = xref->job;
    if (xref->pattern)
        answer(xref, job, object);
    else
        remember(xref, object);
}

// A link with no entry's name, as `dseg$`, needs only the segment.
static bool is_defined(const struct xref *xref, struct job *job, const char *name)
{
    const char *dollar = strchr(name, '$');
    const struct segment_entries *segment =
        dollar ? map_find_text(&xref->segments, copy_text(job, name, dollar - name)) : NULL;
    while (segment && dollar[1] && !map_find_text(&segment->entries, dollar + 1))
        segment = segment->namesake;
    return segment || map_find_text(&xref->defined, name);
}

static int by_name(const void *left, const void *right)
{
    const struct row *a = *(void *const *)left, *b = *(void *const *)right;
    int order = strcmp(a->name, b->name);
    order = order ? order : strcmp(a->file, b->file);
    return order ? order
                 : strcmp(a->component ? a->component : "", b->component ? b->component : "");
}

void xref_finish(struct xref *xref)
{
    SORT(xref->pending, by_name);
    bool defined = false;
    EACH (row, xref->pending) {
        if (!row_index || strcmp(row->name, xref->pending.items[row_index - 1]->name) != 0)
            defined = is_defined(xref, xref->job, row->name);
        if (!defined)
            print_row(xref, xref->job, row);
    }
}
