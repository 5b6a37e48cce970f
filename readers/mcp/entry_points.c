// Finds where each listed procedure begins.
//
// A directory entry gives only an index in the segment dictionary. Several procedures may share
// a segment, and the stack building code that a call enters may come after the body. So the
// entry is taken from the first of these that the file has:
//
//   1. a PCW at that index;
//   2. a first executable code entry in the procedure's local directory;
//   3. the MPCW that builds the procedure's cell, by the D[2] stack building code array or else
//      by counting the cells that are pushed before it;
//   4. for the outermost procedure of a segment, the program's entry point, or else the program
//      description's first executable code;
//   5. the only PCW, in the dictionary or after an MPCW, for its segment and level.
#include "formats/mcp/keys.h"
#include "formats/mcp/operators.h"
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

static struct map take_census(const struct mcp_reader *r)
{
    struct map censuses = {.job = r->job};
    for (size_t i = 0; i < r->dictionary.count; i++)
        if (mcp_pcw_cell(r, i))
            count_pcw(r, &censuses, r->dictionary.items[i].entry.word);
    EACH (section, r->module->sections)
        for (size_t i = 1; section->kind == SECTION_CODE && i < section->contents.count; i++)
            if (mcp_follows_mpcw(&section->contents, i))
                count_pcw(r, &censuses, image_unit(&section->contents, i));
    EACH (procedure, r->procedures)
        if (procedure->section)
            census_of(&censuses, mcp_named_index(procedure->section->name),
                      procedure->fields.nest_level)
                ->procedures++;
    return censuses;
}

struct placer {
    struct mcp_reader *reader;
    struct mcp_declarations declarations;
    struct map censuses;
    struct map cells; // for each routine, a map of those that it builds, by their cells
    size_t indexed;   // routines
    uint64_t program_entry, first_code; // pointers, or 0
};

// A program's entry is that of its outer block, which the directory need not list.
static bool enter_as_outermost(struct placer *p, struct procedure *procedure, uint64_t pointer)
{
    int64_t level = procedure->fields.nest_level;
    return (p->reader->bind_only || level <= OUTER_LEVEL || level == mcp_pointer_level(pointer)) &&
           enter_at(p->reader, procedure, pointer);
}

static const struct routine *built_by(struct placer *p, const struct routine *builder, int64_t cell)
{
    struct mcp_flow *flow = &p->reader->flow;
    for (mcp_follow(flow); p->indexed < flow->routines.count; p->indexed++) {
        struct routine *routine = flow->routines.items[p->indexed];
        struct map *built = map_find_pointer(&p->cells, routine->builder);
        if (!built) {
            map_set_pointer(&p->cells, routine->builder, built = NEW(flow->job, struct map));
            built->job = flow->job;
        }
        map_set_number(built, routine->cell, routine);
    }
    const struct map *built = builder && cell >= 0 ? map_find_pointer(&p->cells, builder) : NULL;
    return built ? map_find_number(built, cell) : NULL;
}

// The caller pushes the parameters, and the stack building code the cells after them.
static int64_t first_built_cell(const struct scope *scope)
{
    int64_t next = FIRST_DISPLACEMENT;
    for (size_t i = 0;
         i < scope->variables.count && scope->variables.items[i]->kind == VARIABLE_PARAMETER; i++) {
        const struct variable *parameter = scope->variables.items[i];
        bool twice = parameter->passing == PASSING_VALUE &&
                     mcp_usual_class(parameter->type).universal_class == UC_OPERAND_96;
        next = (parameter->location ? parameter->location->n[1] : next) + 1 + twice;
    }
    return next;
}

static bool enter_by_counting(struct placer *p, struct procedure *procedure)
{
    struct mcp_reader *r = p->reader;
    const struct variable *item = mcp_declaration(&p->declarations, procedure->scope);
    if (!item || !item->location)
        return false;
    const struct procedure *around = procedure->parent;
    const struct routine *builder = NULL;
    int64_t first = FIRST_DISPLACEMENT;
    if (around->parent && around->entry >= 0 && around->fields.nest_level == item->location->n[0]) {
        builder = mcp_routine_at(&r->flow, around->section, around->entry / SYLLABLE_BITS,
                                 around->fields.nest_level);
        first = first_built_cell(around->scope);
    } else if (r->entry_pcw && item->location->n[0] == OUTER_LEVEL) {
        builder = mcp_routine_of(&r->flow, r->entry_pcw);
    }
    const struct routine *routine = built_by(p, builder, item->location->n[1] - first);
    if (!routine || routine->section != procedure->section ||
        routine->level != procedure->fields.nest_level)
        return false;
    procedure->entry = routine->entry * SYLLABLE_BITS;
    return true;
}

static void infer_entry(struct placer *p, struct procedure *procedure)
{
    struct mcp_reader *r = p->reader;
    int64_t segment = mcp_named_index(procedure->section->name);
    const struct pcw_census *census =
        census_of(&p->censuses, segment, procedure->fields.nest_level);
    if (enter_by_stack_cell(r, procedure, &p->declarations) || enter_by_counting(p, procedure) ||
        (procedure->owns_segment && (enter_as_outermost(p, procedure, p->program_entry) ||
                                     enter_as_outermost(p, procedure, p->first_code))) ||
        (census->procedures == 1 && census->entries == 1 && enter_at(r, procedure, census->pcw)))
        set_text(r->job, &procedure->origin, KEY_implied_entry,
                 mcp_address_text(r->job, mcp_address_at(r->job, segment, procedure->entry)));
}

// Each comes before those inside it.
static void find_owners(const struct mcp_reader *r)
{
    struct map firsts = {.job = r->job};
    EACH (procedure, r->procedures) {
        struct procedure *first = map_find_pointer(&firsts, procedure->section);
        if (!first)
            map_set_pointer(&firsts, procedure->section, procedure);
        procedure->owns_segment = !first && procedure->section;
        if (first && procedure->rank > first->rank + first->descendants)
            first->owns_segment = false;
    }
}

void mcp_find_entries(struct mcp_reader *r)
{
    if (!r->procedures.count)
        return;
    const struct mcp_entry *first_code = first_executable(r->description);
    struct placer p = {r,
                       {.items.job = r->job},
                       take_census(r),
                       {.job = r->job},
                       0,
                       r->entry_pcw,
                       first_code ? image_unit(&first_code->words, 0) : 0};
    find_owners(r);
    mcp_follow_code(r);
    size_t unknown = 0;
    EACH (procedure, r->procedures) {
        if (procedure->section && procedure->entry < 0)
            infer_entry(&p, procedure);
        unknown += procedure->entry < 0;
        if (procedure->entry < 0 && !procedure->owns_segment)
            procedure->section = NULL;
        set_flag(r->job, &procedure->attributes, KEY_entry_unknown,
                 procedure->section && procedure->entry < 0);
    }
    if (unknown)
        add_remark(r->module,
                   "procedures whose entry the file does not give: %zu; one with a "
                   "segment of its own stands at the segment's start",
                   unknown);
}
