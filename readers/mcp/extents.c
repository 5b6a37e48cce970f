// Shares out the code among the procedures that the directory lists and the routines that it does
// not.
//
// The compiler puts a procedure's code where it is declared, so the code around it may be in
// several pieces. The piece with the entry is the scope's code, and has the symbol. Each other
// piece, and each extra segment, has a local symbol of the same name.
#include "formats/mcp/keys.h"
#include "readers/mcp/reader.h"

struct sharing {
    struct mcp_reader *reader;
    struct map tenants; // procedures, by routine
    struct map lodgers; // by section: the procedure whose extra segment it is
    struct map named;   // sections that hold the entry of a listed procedure
    LIST(struct symbol) pieces;
};

void mcp_follow_code(struct mcp_reader *r)
{
    if (!r->flow.job)
        r->flow = mcp_flow_new(r->module);
    if (r->entry_pcw)
        mcp_routine_of(&r->flow, r->entry_pcw);
    EACH (procedure, r->procedures)
        if (procedure->entry >= 0)
            mcp_routine_at(&r->flow, procedure->section, procedure->entry / SYLLABLE_BITS,
                           procedure->fields.nest_level);
    for (size_t i = 0; i < r->dictionary.count; i++)
        if (mcp_pcw_cell(r, i))
            mcp_routine_of(&r->flow, r->dictionary.items[i].entry.word);
    mcp_follow(&r->flow);
}

static void index_listed(struct sharing *s)
{
    struct mcp_reader *r = s->reader;
    EACH (procedure, r->procedures) {
        const struct value *record =
            get_record(r->job, procedure->scope->attributes, KEY_directory_entry);
        EACH_ITEM (index, get_list(r->job, record, KEY_extra_segments))
            map_set_pointer(&s->lodgers, map_find_number(&r->flow.segments, index->number),
                            procedure);
        if (!procedure->section)
            continue;
        map_set_pointer(&s->named, procedure->section, procedure);
        struct routine *routine =
            procedure->entry < 0
                ? NULL
                : mcp_routine_at(&r->flow, procedure->section, procedure->entry / SYLLABLE_BITS, 0);
        if (routine && !map_find_pointer(&s->tenants, routine))
            map_set_pointer(&s->tenants, routine, procedure);
    }
}

static struct procedure *add_found(struct mcp_reader *r, const struct routine *routine)
{
    struct procedure *found = NEW(r->job, struct procedure);
    found->section = routine->section;
    found->entry = routine->entry * SYLLABLE_BITS;
    bool outer = r->entry_pcw && routine == mcp_routine_of(&r->flow, r->entry_pcw);
    found->name =
        outer ? OUTER_BLOCK_NAME
              : mcp_routine_name(
                    r->job,
                    mcp_address_at(r->job, mcp_named_index(routine->section->name), found->entry));
    found->scope = add_scope(r->job, r->unit->scope, SCOPE_PROCEDURE, found->name);
    found->symbol = add_symbol(r->module, found->name, SYMBOL_FUNCTION);
    found->symbol->binding = BINDING_LOCAL;
    found->symbol->unit = r->unit;
    return found;
}

static struct procedure *tenant_of(struct sharing *s, struct routine *routine)
{
    struct procedure *tenant = map_find_pointer(&s->tenants, routine);
    if (tenant)
        return tenant;
    if (routine->joined)
        tenant = map_find_pointer(&s->tenants, routine->joined);
    if (!tenant)
        tenant = map_find_pointer(&s->lodgers, routine->section);
    if (!tenant)
        tenant = add_found(s->reader, routine);
    map_set_pointer(&s->tenants, routine, tenant);
    return tenant;
}

// `start` and `end` count bits.
static void give_piece(struct sharing *s, struct procedure *procedure, struct section *section,
                       int64_t start, int64_t end)
{
    int64_t entry = procedure->entry < 0 ? 0 : procedure->entry;
    if (section != procedure->section || entry < start || (entry >= end && start < end)) {
        if (procedure->name)
            APPEND(s->reader->job, s->pieces,
                   {procedure->name, SYMBOL_FUNCTION, BINDING_LOCAL, PLACE_SECTION, section, start,
                    end - start, .unit = s->reader->unit});
        return;
    }
    if (start < end)
        procedure->scope->code = (struct range){section, start, end - start};
    if (entry != start || start == end)
        procedure->scope->entry = expr_at(s->reader->job, section, entry);
    if (procedure->symbol) {
        procedure->symbol->place = PLACE_SECTION;
        procedure->symbol->section = section;
        procedure->symbol->offset = start;
        procedure->symbol->size = end - start;
    }
}

static int64_t next_owned(const struct syllables *syllables, int64_t at)
{
    while (at < syllables->count && !syllables->owner[at])
        at++;
    return at;
}

// A piece takes in the gaps inside it. If its routine could not be followed to the end, it also
// takes the gap after it, and the one before it in a segment of its own.
static void share_segment(struct sharing *s, struct section *section)
{
    const struct syllables *syllables = mcp_syllables(&s->reader->flow, section);
    for (int64_t start = next_owned(syllables, 0), first = start, next; start < syllables->count;
         start = next) {
        struct procedure *tenant = tenant_of(s, syllables->owner[start]);
        bool incomplete = false;
        int64_t end = start;
        for (next = start;
             next < syllables->count && tenant_of(s, syllables->owner[next]) == tenant;
             next = next_owned(syllables, end)) {
            incomplete |= syllables->owner[next]->incomplete;
            end = next + 1;
        }
        bool alone = incomplete && start == first && next == syllables->count;
        give_piece(s, tenant, section, alone ? 0 : start * SYLLABLE_BITS,
                   (incomplete ? next : end) * SYLLABLE_BITS);
    }
}

void mcp_share_code(struct mcp_reader *r)
{
    struct sharing s = {r, {.job = r->job}, {.job = r->job}, {.job = r->job}};
    mcp_follow_code(r);
    mcp_follow_hidden(&r->flow);
    index_listed(&s);
    EACH (section, r->module->sections) {
        struct procedure *lodger = map_find_pointer(&s.lodgers, section);
        if (section->kind == SECTION_CODE && lodger && !map_find_pointer(&s.named, section))
            give_piece(&s, lodger, section, 0, section->size);
        else if (section->kind == SECTION_CODE)
            share_segment(&s, section);
    }
    // What is left has no entry, or shares one with another.
    EACH (procedure, r->procedures) {
        if (!procedure->section || procedure->scope->code.section)
            continue;
        int64_t start = procedure->entry < 0 ? 0 : procedure->entry;
        int64_t end =
            procedure->entry < 0
                ? next_owned(mcp_syllables(&r->flow, procedure->section), 0) * SYLLABLE_BITS
                : start;
        give_piece(&s, procedure, procedure->section, start, end);
    }
    for (size_t i = 0; i < s.pieces.count; i++)
        *add_symbol(r->module, s.pieces.items[i].name, SYMBOL_FUNCTION) = s.pieces.items[i];
}
