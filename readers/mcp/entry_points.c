// Finds where each procedure begins and ends.
//
// A directory entry gives only an index in the segment dictionary. Several procedures may share
// a segment, and the stack building code that a call enters may come after the body. So the
// entry is taken from the first of these that the file has:
//
//   1. a PCW at that index;
//   2. a first executable code entry in the procedure's local directory;
//   3. the MPCW that builds the procedure's cell, by the D[2] stack building code array;
//   4. for the outermost procedure of a segment, the program's entry point, or else the program
//      description's first executable code;
//   5. the only PCW, in the dictionary or after an MPCW, for its segment and level.
#include "formats/mcp/keys.h"
#include "readers/mcp/reader.h"

static bool enter_at(struct mcp_reader *r, struct procedure *procedure, uint64_t pointer)
{
    struct code_address address = mcp_pointer_address(pointer);
    if (!procedure->section || mcp_code_at(r, address) != procedure->section)
        return false;
    procedure->entry = mcp_address_offset(address);
    return true;
}

static struct mcp_entry *first_executable(const struct mcp_entry *directory)
{
    struct mcp_entry *entry = mcp_child(directory, SC_FIRST_EXECUTABLE);
    return entry && entry->words.count == 1 ? entry : NULL;
}

void mcp_find_segment(struct mcp_reader *r, struct procedure *procedure)
{
    int64_t index = procedure->fields.segment_index;
    struct dictionary_cell *cell = mcp_pcw_cell(r, index);
    procedure->entry = -1;
    procedure->section = mcp_code_at(r, cell ? mcp_pointer_address(cell->entry.word)
                                             : (struct code_address){.segment = index});
    if (cell) {
        cell->is_entry_point = enter_at(r, procedure, cell->entry.word);
        return;
    }
    const struct mcp_entry *locals = procedure->local_directory;
    struct mcp_entry *stated =
        locals && is_info(locals, SC_LOCAL_DIRECTORY) ? first_executable(locals) : NULL;
    if (stated && enter_at(r, procedure, image_unit(&stated->words, 0))) {
        struct value *record = NULL;
        mcp_keep_pointer(r->job, &record, image_unit(&stated->words, 0),
                         procedure->fields.nest_level);
        set_value(r->job, &procedure->attributes, KEY_entry_pointer, record);
        stated->slot = SLOT_ENTRY_POINT;
    }
}

static bool enter_by_stack_cell(struct mcp_reader *r, struct procedure *procedure,
                                struct mcp_declarations *declarations)
{
    const struct variable *item = mcp_declaration(declarations, procedure->scope);
    if (!item || !item->location || item->location->n[0] != OUTER_LEVEL)
        return false;
    struct stack_cell cell = unpack_stack_cell(image_unit(&r->stack_cells, item->location->n[1]));
    struct code_address address = {cell.segment, cell.word, cell.syllable};
    const struct section *code = mcp_code_at(r, address);
    return code && image_get(&code->contents, mcp_address_offset(address), SYLLABLE_BITS) == MPCW &&
           enter_at(r, procedure, image_unit(&code->contents, address.word + 1));
}

// What is known of one segment at one lexical level.
struct pcw_census {
    size_t procedures, entries;
    uint64_t pcw;
};

static struct pcw_census *census_of(struct map *censuses, int64_t segment, int64_t level)
{
    uint64_t key = level * SEGMENT_LIMIT + segment;
    struct pcw_census *census = map_find_number(censuses, key);
    if (!census)
        map_set_number(censuses, key, census = NEW(censuses->job, struct pcw_census));
    return census;
}

static void count_pcw(const struct mcp_reader *r, struct map *censuses, uint64_t pcw)
{
    struct code_address address = mcp_pointer_address(pcw);
    if (!mcp_code_at(r, address))
        return;
    struct pcw_census *census = census_of(censuses, address.segment, mcp_pointer_level(pcw));
    census->entries += !census->entries || census->pcw != pcw;
    census->pcw = pcw;
}

static bool ends_with_mpcw(const struct image *code, size_t index)
{
    int64_t start = (int64_t)index * WORD_BITS, at = start + WORD_BITS - SYLLABLE_BITS;
    while (at > start && image_get(code, at, SYLLABLE_BITS) == NVLD)
        at -= SYLLABLE_BITS;
    return image_get(code, at, SYLLABLE_BITS) == MPCW;
}

static struct map take_census(const struct mcp_reader *r)
{
    struct map censuses = {.job = r->job};
    for (size_t i = 0; i < r->dictionary.count; i++)
        if (mcp_pcw_cell(r, i))
            count_pcw(r, &censuses, r->dictionary.items[i].entry.word);
    EACH (section, r->module->sections)
        for (size_t i = 1; section->kind == SECTION_CODE && i < section->contents.count; i++)
            if (ends_with_mpcw(&section->contents, i - 1))
                count_pcw(r, &censuses, image_unit(&section->contents, i));
    EACH (procedure, r->procedures)
        if (procedure->section)
            census_of(&censuses, mcp_named_index(procedure->section->name),
                      procedure->fields.nest_level)
                ->procedures++;
    return censuses;
}

// The procedures of one segment.
struct tenants {
    procedure_list all;
    struct procedure *owner; // the one that holds all the others, if one does
};

struct placer {
    struct mcp_reader *reader;
    struct mcp_declarations declarations;
    struct map censuses;
    uint64_t program_entry, first_code; // pointers, or 0
};

// A program's entry is that of its outer block, which the directory need not list.
static bool enter_as_outermost(struct placer *p, struct procedure *procedure, uint64_t pointer)
{
    int64_t level = procedure->fields.nest_level;
    return (p->reader->bind_only || level <= OUTER_LEVEL || level == mcp_pointer_level(pointer)) &&
           enter_at(p->reader, procedure, pointer);
}

static void infer_entry(struct placer *p, struct procedure *procedure, bool outermost)
{
    struct mcp_reader *r = p->reader;
    int64_t segment = mcp_named_index(procedure->section->name);
    const struct pcw_census *census =
        census_of(&p->censuses, segment, procedure->fields.nest_level);
    if (enter_by_stack_cell(r, procedure, &p->declarations) ||
        (outermost && (enter_as_outermost(p, procedure, p->program_entry) ||
                       enter_as_outermost(p, procedure, p->first_code))) ||
        (census->procedures == 1 && census->entries == 1 && enter_at(r, procedure, census->pcw)))
        set_text(r->job, &procedure->origin, KEY_implied_entry,
                 mcp_address_text(r->job, mcp_address_at(r->job, segment, procedure->entry)));
}

static int by_entry(const void *left, const void *right)
{
    const struct procedure *a = *(struct procedure *const *)left;
    const struct procedure *b = *(struct procedure *const *)right;
    if (a->entry != b->entry)
        return a->entry < b->entry ? -1 : 1;
    return a->rank < b->rank ? -1 : 1;
}

static void give_code(struct job *job, struct procedure *procedure, int64_t start, int64_t end)
{
    int64_t entry = procedure->entry < 0 ? start : procedure->entry;
    if (start < end)
        procedure->scope->code = (struct range){procedure->section, start, end - start};
    set_flag(job, &procedure->attributes, KEY_entry_unknown, procedure->entry < 0);
    if (entry != start || start == end)
        procedure->scope->entry = expr_at(job, procedure->section, entry);
    if (procedure->symbol) {
        procedure->symbol->place = PLACE_SECTION;
        procedure->symbol->section = procedure->section;
        procedure->symbol->offset = entry;
        procedure->symbol->size = end - entry;
    }
}

// The owner has the whole segment. Another procedure reaches to the next thing known to begin.
static void share_segment(struct placer *p, struct section *section, struct tenants *tenants)
{
    struct code_address first_code = mcp_pointer_address(p->first_code);
    int64_t outer_code =
        mcp_code_at(p->reader, first_code) == section ? mcp_address_offset(first_code) : -1;
    SORT(tenants->all, by_entry);
    EACH (procedure, tenants->all) {
        bool last = procedure_index + 1 == tenants->all.count;
        int64_t end = last ? section->size : tenants->all.items[procedure_index + 1]->entry;
        if (procedure->entry < outer_code && outer_code < end)
            end = outer_code;
        if (procedure == tenants->owner)
            give_code(p->reader->job, procedure, 0, section->size);
        else if (procedure->entry >= 0)
            give_code(p->reader->job, procedure, procedure->entry, end);
        else
            procedure->section = NULL;
    }
}

static struct map gather_tenants(const struct mcp_reader *r)
{
    struct map by_section = {.job = r->job};
    EACH (procedure, r->procedures) {
        if (!procedure->section)
            continue;
        struct tenants *tenants = map_find_pointer(&by_section, procedure->section);
        if (!tenants) {
            tenants = NEW(r->job, struct tenants);
            tenants->owner = procedure;

            map_set_pointer(&by_section, procedure->section, tenants);
        }
        if (tenants->owner && procedure->rank > tenants->owner->rank + tenants->owner->descendants)
            tenants->owner = NULL;
        APPEND(r->job, tenants->all, procedure);
    }
    return by_section;
}

void mcp_place_procedures(struct mcp_reader *r)
{
    if (!r->procedures.count)
        return;
    const struct mcp_entry *first_code = first_executable(r->description);
    struct placer p = {r,
                       {.items.job = r->job},
                       take_census(r),
                       r->entry_pcw,
                       first_code ? image_unit(&first_code->words, 0) : 0};
    struct map by_section = gather_tenants(r);
    EACH (section, r->module->sections) {
        struct tenants *tenants = map_find_pointer(&by_section, section);
        if (!tenants)
            continue;
        EACH (procedure, tenants->all)
            if (procedure->entry < 0)
                infer_entry(&p, procedure, procedure == tenants->owner);
        share_segment(&p, section, tenants);
    }
    size_t unknown = 0;
    EACH (procedure, r->procedures)
        unknown += procedure->entry < 0;
    if (unknown)
        add_remark(r->module,
                   "procedures whose entry the file does not give: %zu; one with a "
                   "segment of its own stands at the segment's start",
                   unknown);
}
